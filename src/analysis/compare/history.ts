/** Whether zeros in a history vector are to be expected as measurements: a well may give no water for years. */
export function isOftenZero(key: string): boolean {
  return /^.W(P[RT]|CT)H?(:|$)/.test(key);
}

/**
 * The row from which a history vector has no measurements, or -1. After the history a simulator writes 0, or keeps a
 * total as it was, so that is the sign: it lasts to the end, and the simulated vector does otherwise.
 */
export function endOfHistory(simulated: Float64Array, history: Float64Array, isTotal: boolean): number {
  const isIdle = (values: Float64Array, row: number) => values[row] === (isTotal && row ? values[row - 1] : 0);
  let end = -1;
  for (let row = history.length - 1; row >= 0 && isIdle(history, row); row--) if (!isIdle(simulated, row)) end = row;
  return end;
}
