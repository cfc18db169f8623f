const PHASES: Record<string, string> = { O: 'oil', W: 'water', G: 'gas', L: 'liquid', V: 'reservoir volume' };
const FLOWS: Record<string, string> = {
  PR: 'production rate',
  PT: 'production total',
  IR: 'injection rate',
  IT: 'injection total',
  IP: 'in place',
};
const OTHERS: Record<string, string> = {
  PR: 'pressure',
  WCT: 'water cut',
  GOR: 'gas–oil ratio',
  BHP: 'bottom-hole pressure',
  THP: 'tubing-head pressure',
};

/** A key with its meaning, where it is one of the common ones: `FOPT, oil production total`. */
export function describeVector(key: string): string {
  const quantity = /^[FGWR]([A-Z]{2,3})(:|$)/.exec(key)?.[1] ?? '';
  const [phase, flow] = [PHASES[quantity.charAt(0)], FLOWS[quantity.slice(1)]];
  const meaning = OTHERS[quantity] ?? (phase && flow && `${phase} ${flow}`);
  return meaning ? `${key}, ${meaning}` : key;
}
