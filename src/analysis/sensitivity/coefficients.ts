/** Deviations from the mean, scaled to at most 1 so that no square overflows or vanishes. */
function centre(values: readonly number[]): number[] {
  const mean = values.reduce((sum, value) => sum + (value - values[0]) / values.length, 0);
  const deviations = values.map((value) => value - values[0] - mean);
  const scale = deviations.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return deviations.map((value) => value / scale);
}

/** Pearson's r of two equally long lists. NaN if either is constant. */
export function pearson(first: readonly number[], second: readonly number[]): number {
  const [x, y] = [centre(first), centre(second)];
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, n) => sum + value * b[n], 0);
  return Math.max(-1, Math.min(1, dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y))));
}

/** Ranks from 1. Equal values share the mean of theirs. */
function ranks(values: readonly number[]): number[] {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const result = values.slice();
  for (let from = 0, to = 0; from < order.length; from = to) {
    while (to < order.length && values[order[to]] === values[order[from]]) to++;
    for (let n = from; n < to; n++) result[order[n]] = (from + to + 1) / 2;
  }
  return result;
}

/** Spearman's rank correlation. */
export function spearman(first: readonly number[], second: readonly number[]): number {
  return pearson(ranks(first), ranks(second));
}

export function varies<T>(values: readonly T[]): boolean {
  return values.some((value) => value !== values[0]);
}
