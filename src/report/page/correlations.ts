import { loadParameters } from '../../analysis/samples.js';
import type { ResponseSource } from '../../analysis/sensitivity/response.js';
import { loadDesign } from '../../analysis/sensitivity/tornado.js';
import { groupsOf } from '../../base/group.js';
import { stemOf } from '../../base/names.js';
import { asEnsemble, type EnsembleState } from '../../model/state.js';
import { formatCell } from '../../table/cells.js';
import { getColumn, isNumeric, type Table } from '../../table/column.js';
import { hasParameters } from '../charts/ensembles.js';
import { drawScatter, pairUp } from '../charts/scatter.js';
import { drawCorrelations, drawTornado, loadCorrelations, loadTornadoes } from '../charts/sensitivity.js';
import type { Content } from '../markup.js';
import type { Fan } from '../shared/fan.js';
import type { CellTable } from '../shared/page-data.js';
import { folded, gallery, note } from './blocks.js';
import { HALF, type ReportContext } from './context.js';

const MOST_RESPONSES = 4;
const MOST_ENSEMBLES = 3;
const MOST_SENSITIVITIES = 20;
const MOST_PARAMETERS = 10;

function toCellTable({ columns, numRows }: Table): CellTable {
  const rows = Array.from({ length: numRows }, (_, row) =>
    columns.map((column) => (isNumeric(column) ? column.values[row] : formatCell(column, row))),
  );
  return { columns: columns.map(({ name }) => name), rows };
}

export async function isDesign({ call }: ReportContext, ensemble: EnsembleState): Promise<boolean> {
  if (!hasParameters(asEnsemble(ensemble))) return false;
  const { columns } = await loadParameters(asEnsemble(ensemble), call);
  return columns.some(({ name }) => /(^|:)SENSNAME$/.test(name));
}

/** A realization is marked on the bar of its own sensitivity. */
export async function tornadoFigures(context: ReportContext, ensemble: EnsembleState, source: ResponseSource) {
  const { call, convention, embedder } = context;
  const design = await loadDesign(ensemble, call);
  const panels = await loadTornadoes(asEnsemble(ensemble), source, { convention }, call);
  return panels.map(({ table, response }) => {
    const reference = Number(getColumn(table, 'REFERENCE').values[0]);
    const changes = response.groups.map((own) => ({ ...own, values: own.values.map((value) => value - reference) }));
    const label = `${response.label}, less the reference of ${ensemble.name}`;
    const [{ quantity, runs }] = embedder.lanes(label, 'result', changes);
    const lanes = (getColumn(table, 'SENSNAME').values as string[]).slice(0, MOST_SENSITIVITIES).map((name) => {
      const realizations = [...(design.get(name)?.values() ?? [])].flat();
      return { quantity, runs: runs.filter((run) => realizations.includes(embedder.runs[run].realization)) };
    });
    const picture = drawTornado({ table, response }, { width: HALF, top: MOST_SENSITIVITIES });
    return embedder.figure(picture, { kind: 'lanes', lanes, table: toCellTable(table) });
  });
}

/** The bars, which hold no realizations, and beside them the response against the parameter of the longest. */
async function correlationFigures(context: ReportContext, ensemble: EnsembleState, source: ResponseSource) {
  const { call, embedder } = context;
  const [{ table, response }] = await loadCorrelations(asEnsemble(ensemble), source, call);
  const bars = drawCorrelations({ table, response }, { width: HALF, top: MOST_PARAMETERS });
  const parameters = await loadParameters(asEnsemble(ensemble), call);
  const samples = parameters.samplesOf(getColumn(parameters.table, String(getColumn(table, 'PARAMETER').values[0])));
  const scatter = drawScatter(context, samples, response, { width: HALF, height: Math.max(200, bars.height - 44) });
  const traces = pairUp(samples, response).map(({ ensemble, realization, x, y }) => {
    return { run: embedder.runOf(ensemble, realization), x: [x], y: [y] };
  });
  embedder.lanes(response.label, 'result', response.groups);
  return [
    embedder.figure(bars, { kind: 'lanes', lanes: [], table: toCellTable(table) }),
    embedder.figure(scatter, { kind: 'traces', names: [samples.name, response.label], traces }),
  ];
}

/** The vectors that differ between at least three realizations at the end. Totals and pressures come before rates. */
function responsesOf({ name = '' }: EnsembleState, fans: readonly Fan[]): string[] {
  const varying = fans.filter(({ bands }) =>
    bands.some((band) => {
      const [count = 0, min = 0, max = 0] = [band.count, band.min, band.max].map((values) => values.at(-1));
      return band.name === name && count > 2 && max > min;
    }),
  );
  const steady = varying.filter(({ vector }) => !vector.isRate);
  return (steady.length ? steady : varying).slice(0, MOST_RESPONSES).map(({ vector }) => vector.key);
}

/** In the prior, since an update ties the parameters to each other. A one-by-one design gets tornadoes. */
export async function correlationsSection(context: ReportContext, fans: readonly Fan[]): Promise<Content> {
  const usable = context.state.ensembles.filter(
    (ensemble) => responsesOf(ensemble, fans).length && hasParameters(asEnsemble(ensemble)),
  );
  if (!usable.length)
    return note('They need parameters, and a vector that differs between at least three realizations.');
  const galleries: Content[] = [];
  const kinds = new Set<boolean>();
  for (const [ensemble] of groupsOf(usable, ({ name = '' }) => stemOf(name)).slice(0, MOST_ENSEMBLES)) {
    const hasTornadoes = await isDesign(context, ensemble);
    kinds.add(hasTornadoes);
    const figures = [];
    for (const vector of responsesOf(ensemble, fans)) {
      figures.push(...(await (hasTornadoes ? tornadoFigures : correlationFigures)(context, ensemble, { vector })));
    }
    const isOpen = !galleries.length || hasTornadoes;
    galleries.push(
      isOpen ? gallery('wide', figures) : folded(`The same in ${ensemble.name}`, gallery('wide', figures)),
    );
  }
  return [
    kinds.has(false) &&
      note(
        'The numeric parameters against the last value of each vector. Were all unrelated to it, they would stay in the grey band about 19 times in 20. The strongest is plotted beside the bars.',
      ),
    kinds.has(true) && note('This is a one-by-one design, so each sensitivity is set against the reference.'),
    galleries,
  ];
}
