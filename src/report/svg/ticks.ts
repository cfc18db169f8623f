/** Ticks at round numbers for an axis of logarithms, at most about `most` of them. */
export function logTicks(low: number, high: number, most: number): number[] {
  const decades = Array.from({ length: Math.ceil(high) - Math.floor(low) + 1 }, (_, n) => Math.floor(low) + n);
  const choices = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9], [1, 2, 3, 5], [1, 3], [1]].map((factors) =>
    decades
      .flatMap((decade) => factors.map((factor) => decade + Math.log10(factor)))
      .filter((tick) => tick >= low && tick <= high),
  );
  const ticks = choices.find(({ length }) => length <= most) ?? choices[3];
  if (ticks.length < 2) return [low, high].map((end) => Math.log10(Number((10 ** end).toPrecision(4))));
  return ticks.filter((_, n) => n % Math.ceil(ticks.length / most) === 0);
}
