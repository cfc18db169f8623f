// The ensembles of a chart: which are drawn, in what colours, and what they are and have.
import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { stemOf } from '../../base/names.js';
import { listKeys, PARAMETERS_KEY } from '../../model/keys.js';
import {
  ensembleNamesOf,
  type EnsembleState,
  isCombined,
  type ResultsState,
  withEnsembles,
} from '../../model/state.js';
import { PALETTE } from '../shared/style.js';

/** What every chart of ensembles is made from. */
export interface Drawing {
  readonly state: ResultsState;
  readonly call: Call;
  readonly colourOf: (ensemble: string) => string;
  /** Set if the ensembles were named. Otherwise most charts draw only the ends of a numbered series. */
  readonly drawsAll?: boolean;
}

/** Of a numbered series such as `iter-0` … `iter-3`, the first and the last, which are the prior and the posterior. */
export function endsOfSeries(names: readonly string[]): string[] {
  const stems = names.map(stemOf);
  return names.filter((_, n) => stems.indexOf(stems[n]) === n || stems.lastIndexOf(stems[n]) === n);
}

/** The ensembles that are drawn. */
export function drawnState({ state, drawsAll }: Drawing): ResultsState {
  const ends = endsOfSeries(ensembleNamesOf(state));
  const ensembles = state.ensembles.filter(({ name = '', members }) => ends.includes(name) && members.length);
  return drawsAll ? state : withEnsembles(state, ensembles);
}

/** A colour for each ensemble, the same in every plot. The prior is blue and the posterior orange. */
export function colourEnsembles(names: readonly string[]): Drawing['colourOf'] {
  const ordered = [...new Set([...endsOfSeries(names), ...names])];
  return (name) => PALETTE[Math.max(0, ordered.indexOf(name)) % PALETTE.length];
}

/** Whether an ensemble is one less another, so that its values are changes. */
export function isDifference({ terms = [] }: EnsembleState): boolean {
  return (
    (terms.length > 1 && terms.some(({ factor }) => factor < 0)) || terms.some(({ ensemble }) => isDifference(ensemble))
  );
}

/** The arithmetic that made an ensemble: `iter-1 − iter-0`. */
function formulaOf(whole: EnsembleState): string {
  if (!whole.terms) return whole.name ?? 'a realization';
  const terms = whole.terms.map(({ ensemble, factor, fixed }) => {
    const name = isCombined(ensemble) ? `(${formulaOf(ensemble)})` : formulaOf(ensemble);
    const operand = fixed ? `realization ${fixed.realization}` : name;
    const size = Math.abs(factor);
    return `${factor < 0 ? '−' : '+'} ${size === 1 ? '' : `${Number(size.toPrecision(4))} × `}${operand}`;
  });
  return terms.join(' ').replace(/^\+ /, '');
}

/** A line for below a chart's title, if any of the ensembles is a difference. */
export function noteDifferences(ensembles: readonly EnsembleState[]): string[] {
  const formulas = ensembles.filter(isDifference).map(formulaOf);
  return formulas.length ? [`Difference: ${formulas.join('; ')}, realization by realization`] : [];
}

export const hasParameters = (state: ResultsState): boolean => listKeys(state).includes(PARAMETERS_KEY);

/** For data that a case need not have. */
export function unlessNotFound<T>(loading: Promise<T>): Promise<T | undefined> {
  return loading.catch((error: unknown) => {
    if (error instanceof NotFoundError) return undefined;
    throw error;
  });
}
