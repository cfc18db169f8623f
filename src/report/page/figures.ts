// The figures that several sections share: tornadoes, correlations and rows of ranges.
import { loadDesign } from '../../analysis/sensitivity/design.js';
import type { ResponseSource } from '../../analysis/sensitivity/options.js';
import { listKeys, PARAMETERS_KEY } from '../../model/keys.js';
import { ensembleScope, type Part } from '../../model/scope.js';
import { getColumn } from '../../table/column.js';
import type { CellTable } from '../embedded/types.js';
import type { Markup } from '../markup.js';
import { drawRanges, type RangeRow, type RangeStyle } from '../plots/ranges.js';
import { loadParameters, type Parameters } from '../../analysis/samples.js';
import { drawScatter, pairUp } from '../plots/scatter.js';
import { type BarChart, plotCorrelations, plotTornadoes } from '../plots/sensitivity.js';
import { HALF, type ReportContext } from './context.js';
import { toCellTable } from './embedder.js';

const MOST_SENSITIVITIES = 20;
const MOST_PARAMETERS = 10;

export function hasParameters(part: Part): boolean {
  return listKeys(ensembleScope(part)).includes(PARAMETERS_KEY);
}

export async function isDesign({ call }: ReportContext, part: Part): Promise<boolean> {
  if (!hasParameters(part)) return false;
  const { columns } = await loadParameters(ensembleScope(part), call);
  return columns.some(({ name }) => /(^|:)SENSNAME$/.test(name));
}

/** A realization is marked on the bar of its own sensitivity. */
export async function tornadoFigures(context: ReportContext, part: Part, source: ResponseSource): Promise<Markup[]> {
  const { plotter, call, convention, embedder } = context;
  const design = await loadDesign(part, call);
  const charts = await plotTornadoes(plotter, part, source, { width: HALF, top: MOST_SENSITIVITIES, convention }, call);
  return charts.map(({ picture, table, response }) => {
    const reference = Number(getColumn(table, 'REFERENCE').values[0]);
    const changes = response.groups.map((group) => ({
      ...group,
      values: group.values.map((value) => value - reference),
    }));
    const [lane] = embedder.lanes(`${response.label}, less the reference of ${part.name}`, 'result', changes);
    const names = (getColumn(table, 'SENSNAME').values as string[]).slice(0, MOST_SENSITIVITIES);
    const lanes = names.map((name) => ({ ...lane, realizations: [...(design.get(name)?.values() ?? [])].flat() }));
    return embedder.figure(picture, { kind: 'lanes', lanes }, toCellTable(table));
  });
}

/** The response against the parameter of the longest bar. */
function scatterFigure(
  { plotter, colours, embedder }: ReportContext,
  parameters: Parameters,
  { picture, table, response }: BarChart,
): Markup {
  const samples = parameters.samplesOf(getColumn(parameters.table, String(getColumn(table, 'PARAMETER').values[0])));
  const traces = pairUp(samples, response).map(({ ensemble, realization, x, y }) => ({
    run: embedder.runOf(ensemble, realization),
    x: [x],
    y: [y],
  }));
  const height = Math.max(200, picture.size.height - 44);
  const scatter = drawScatter(plotter, samples, response, { colours, width: HALF, height });
  return embedder.figure(scatter, { kind: 'traces', names: [samples.name, response.label], traces });
}

/** The bars, which hold no realizations, and beside them a scatter plot that does. */
export async function correlationFigures(
  context: ReportContext,
  part: Part,
  source: ResponseSource,
): Promise<Markup[]> {
  const { plotter, call, embedder } = context;
  const charts = await plotCorrelations(plotter, part, source, { width: HALF, top: MOST_PARAMETERS }, call);
  const parameters = await loadParameters(ensembleScope(part), call);
  return charts.flatMap((chart) => {
    embedder.quantity(chart.response.label, 'result', chart.response.groups);
    return [
      embedder.figure(chart.picture, { kind: 'none' }, toCellTable(chart.table)),
      scatterFigure(context, parameters, chart),
    ];
  });
}

/** A row of ranges, with the name that its values have when a realization is pointed at or selected by them. */
export interface NamedRange extends RangeRow {
  readonly quantity: string;
}

/** Rows of ranges as a figure of the page. */
export function rangeFigure(
  { plotter, colours, convention, embedder }: ReportContext,
  rows: readonly NamedRange[],
  style: Omit<RangeStyle, 'colours' | 'convention' | 'width'>,
): Markup {
  const picture = drawRanges(plotter, rows, { ...style, colours, convention, width: HALF });
  const lanes = rows.flatMap(({ quantity, groups }) => embedder.lanes(quantity, 'result', groups));
  const references: CellTable['rows'] = rows.flatMap(({ quantity, reference }) =>
    reference ? [[null, null, `${quantity}, ${style.reference}`, reference]] : [],
  );
  embedder.shownVectors.push(...rows.flatMap(({ vector }) => vector ?? []));
  return embedder.figure(picture, { kind: 'lanes', lanes, references });
}
