import { isCombined, type Part } from '../../model/scope.js';

/** Whether an ensemble is one less another, so that its values are changes. */
export function isDifference({ terms = [] }: Part): boolean {
  return (terms.length > 1 && terms.some(({ factor }) => factor < 0)) || terms.some(({ part }) => isDifference(part));
}

/** The arithmetic that made an ensemble: `iter-1 − iter-0`. */
function formulaOf(whole: Part): string {
  if (!whole.terms) return whole.name ?? 'a realization';
  const terms = whole.terms.map(({ part, factor, fixed }) => {
    const name = isCombined(part) ? `(${formulaOf(part)})` : formulaOf(part);
    const operand = fixed ? `realization ${fixed.realization}` : name;
    const size = Math.abs(factor);
    return `${factor < 0 ? '−' : '+'} ${size === 1 ? '' : `${Number(size.toPrecision(4))} × `}${operand}`;
  });
  return terms.join(' ').replace(/^\+ /, '');
}

/** A line for below a chart's title, if any of the ensembles is a difference. */
export function noteDifferences(parts: readonly Part[]): string[] {
  const formulas = parts.filter(isDifference).map(formulaOf);
  return formulas.length ? [`Difference: ${formulas.join('; ')}, realization by realization`] : [];
}
