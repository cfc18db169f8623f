/** Whether a cell marks its row as the sum of others, as `Totals` does in the tables of RMS. */
export function isTotalLabel(cell: string | null): boolean {
  return cell !== null && /^((grand |sub-? ?)?totals?|sum):?$/i.test(cell.trim());
}
