import { drawRanges, type RangeRow, type RangeStyle } from '../plots/ranges.js';
import type { Markup } from '../markup.js';
import type { CellTable } from '../embedded/types.js';
import { HALF, type ReportContext } from './context.js';

/** A row of ranges, with the name that its values have when a realization is pointed at or selected by them. */
export interface NamedRange extends RangeRow {
  readonly quantity: string;
}

/** Rows of ranges as a figure of the page. */
export function rangeFigure(
  { canvas, colours, convention, embedder }: ReportContext,
  rows: readonly NamedRange[],
  style: Omit<RangeStyle, 'colours' | 'convention' | 'width'>,
): Markup {
  const picture = drawRanges(canvas, rows, { ...style, colours, convention, width: HALF });
  const lanes = rows.flatMap(({ quantity, groups }) => embedder.lanes(quantity, 'result', groups));
  const references: CellTable['rows'] = rows.flatMap(({ quantity, reference }) =>
    reference ? [[null, null, `${quantity}, ${style.reference}`, reference]] : [],
  );
  embedder.shownVectors.push(...rows.flatMap(({ vector }) => vector ?? []));
  return embedder.figure(picture, { kind: 'lanes', lanes, references });
}
