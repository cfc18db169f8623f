import { relative } from 'node:path';
import { statisticOf, toGroup } from '../../analysis/samples.js';
import type { Call } from '../../base/call.js';
import { FmuError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { groupsOf } from '../../base/group.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList } from '../../base/wording.js';
import { expandGlobAsync } from '../../io/glob.js';
import { listKeys } from '../../model/keys.js';
import { realsOf } from '../../model/rows.js';
import { asEnsemble, type EnsembleState } from '../../model/state.js';
import { ensembleVolumes } from '../../results/volumes/tables.js';
import { formatCell } from '../../table/cells.js';
import { findColumn, getColumn, type Table } from '../../table/column.js';
import { groupRows } from '../../table/group.js';
import { drawnState } from '../charts/ensembles.js';
import { type Content, type Markup, markup } from '../markup.js';
import { formatNumber, scaleUnit, shorten } from '../shared/labels.js';
import { chip, folded, gallery, note, table } from './blocks.js';
import type { ReportContext } from './context.js';
import { isDesign, tornadoFigures } from './correlations.js';
import { rangeFigure, type RangeRow } from './ranges.js';

/** Where fmu-dataio and RMS put in-place volumes. */
const USUAL_PLACES = [
  'share/results/tables/inplace_volumes/*.parquet',
  'share/results/volumes/*.csv',
  'share/results/vol*.csv',
];
const USUAL_NAME = /(^|\/)(inplace_)?volumes(\/[^/]+)?\.(csv|parquet)$|--vol\.csv$/;
/** The files are looked for in so many realizations of each ensemble. */
const PROBED = 10;
const MOST_FILES = 3;
const MOST_ZONES = 30;
const MOST_TORNADOES = 12;
/** The first two of these that a file has are drawn. A simulator's file may have only their `_TOTAL`. */
const DRAWN = ['STOIIP', 'GIIP', 'HCPV', 'PORV', 'BULK'];
const WHOLE = 'All zones';

/** One ensemble's sums of a file. */
interface FileSums {
  readonly ensemble: EnsembleState;
  readonly whole: Table;
  readonly zones: Table | undefined;
}

/** The files of volumes that an ensemble seems to have, on disk or internalized. */
async function findVolumeFiles(ensemble: EnsembleState, call: Call): Promise<string[]> {
  const step = Math.ceil(ensemble.members.length / PROBED);
  const runpaths = ensemble.members.flatMap(({ runpath }, n) =>
    runpath !== undefined && n % step === 0 ? runpath : [],
  );
  const places = runpaths.flatMap((runpath) => USUAL_PLACES.map((glob) => ({ runpath, glob })));
  const files = await sideBySide(places, call, async ({ runpath, glob }) =>
    (await expandGlobAsync(glob, call, 'file', runpath)).map((file) => relative(runpath, file)),
  );
  return [...new Set([...files.flat(), ...listKeys(asEnsemble(ensemble)).filter((key) => USUAL_NAME.test(key))])];
}

async function loadSums({ call }: ReportContext, ensemble: EnsembleState, path: string): Promise<FileSums> {
  const whole = await ensembleVolumes(ensemble, path, {}, call);
  const byZone = lenientBranch(call);
  try {
    const zones = await ensembleVolumes(ensemble, path, { by: 'ZONE' }, byZone);
    call.inherit(byZone);
    return { ensemble, whole, zones };
  } catch (error) {
    if (error instanceof FmuError && error.code === 'unknown-column') return { ensemble, whole, zones: undefined };
    throw error;
  }
}

/** A column's values in each zone and in all, by ensemble. */
function toRanges(sums: readonly FileSums[], column: string, path: string): RangeRow[] {
  const groups = sums.flatMap(({ ensemble, whole, zones }) =>
    [zones ?? [], whole].flat().flatMap((own) => {
      const zone = findColumn(own, 'ZONE');
      const values = findColumn(own, column)?.values as Float64Array | undefined;
      if (!values) return [];
      const reals = realsOf(own);
      return groupRows(own, zone ? ['ZONE'] : []).map((all) => {
        const pairs = [...all]
          .filter((row) => Number.isFinite(values[row]))
          .map((row) => [reals[row], values[row]] as const);
        return { label: zone ? (formatCell(zone, all[0]) ?? 'No zone') : WHOLE, ...toGroup(ensemble.name, pairs) };
      });
    }),
  );
  const ranges = groupsOf(groups, ({ label }) => label).map((own) => {
    const [{ label }] = own;
    return { label, after: '', groups: own, quantity: `${column} of ${label} in ${path}` };
  });
  return [...ranges.filter(({ label }) => label !== WHOLE), ...ranges.filter(({ label }) => label === WHOLE)];
}

function listRanges(context: ReportContext, column: string, ranges: readonly RangeRow[]): Markup {
  const means = ranges.flatMap(({ groups }) => groups.map(({ values }) => statisticOf('mean', values)));
  const { divisor, unit } = scaleUnit(means, '');
  const rows = ranges.flatMap(({ label, groups }) =>
    groups.map(({ name, values }, n) => [
      n === 0 && shorten(label, 40),
      chip(name, context),
      values.length,
      ...(['p10', 'mean', 'p90'] as const).map((statistic) =>
        formatNumber(statisticOf(statistic, values) / divisor, 4),
      ),
    ]),
  );
  const [low, high] = context.convention === 'oil' ? ['P90', 'P10'] : ['P10', 'P90'];
  return table(
    [`${column}${unit && ` (${unit})`}`, 'Ensemble', '>Realizations', `>${low} (low)`, '>Mean', `>${high} (high)`],
    rows,
  );
}

async function drawTornadoes(context: ReportContext, { ensemble, zones }: FileSums, path: string, columns: string[]) {
  const draw = async (by?: string) => {
    const figures: Markup[] = [];
    for (const column of columns) {
      const work = () => tornadoFigures(context, ensemble, { volumes: path, column, by });
      figures.push(...((await context.call.attempt({ ensemble: ensemble.name }, work)) ?? []));
    }
    return gallery('wide', figures);
  };
  const hasFewZones = zones && new Set(getColumn(zones, 'ZONE').values as string[]).size <= MOST_TORNADOES;
  return [await draw(), hasFewZones && folded(`Tornadoes of each zone in ${ensemble.name}`, await draw('ZONE'))];
}

async function describeFile(context: ReportContext, path: string, sums: readonly FileSums[]): Promise<Content> {
  const hasValues = (column: string) =>
    sums.some(({ whole }) => (findColumn(whole, column)?.values as Float64Array | undefined)?.some(Boolean));
  const columns = DRAWN.flatMap((name) => [name, `${name}_TOTAL`].find(hasValues) ?? []).slice(0, 2);
  if (!columns.length) return note(`${path} has no ${formatList(DRAWN)}.`);
  const ranges = columns.map((column) => toRanges(sums, column, path));
  const figures = ranges.map((all, n) => {
    const rows = all.length > MOST_ZONES ? [...all.slice(0, MOST_ZONES - 1), all[all.length - 1]] : all;
    const notes = rows.length < all.length ? [`The first ${MOST_ZONES - 1} of ${all.length - 1} zones`] : [];
    const unit = findColumn(sums[0].whole, columns[n])?.meta?.unit ?? '(unit as in the file)';
    return rangeFigure(context, rows, { title: `${columns[n]} by zone`, notes, unit });
  });
  const tornadoes: Content[] = [];
  for (const own of sums) {
    if (await isDesign(context, own.ensemble)) tornadoes.push(await drawTornadoes(context, own, path, columns));
  }
  const tables = ranges.map((own, n) => listRanges(context, columns[n], own));
  return [
    markup`<h3>${path}</h3>`,
    tornadoes.length > 0 && note('The spread over a one-by-one design is no probability. Read its tornadoes.'),
    gallery('wide', figures),
    (ranges[0]?.length ?? 0) * sums.length <= 12
      ? gallery('wide', tables)
      : folded('The numbers', gallery('wide', tables)),
    tornadoes,
  ];
}

/** The files that are named, or else those in the usual places. A one-by-one design gets tornadoes. */
export async function volumesSection(context: ReportContext): Promise<Content> {
  const { call, volumes: named } = context;
  const found = await sideBySide(drawnState(context).ensembles, call, async (ensemble) => ({
    ensemble,
    files: named.length ? named : await findVolumeFiles(ensemble, call),
  }));
  const paths = [...new Set(found.flatMap(({ files }) => files))];
  if (!paths.length) return false;
  const shown = named.length ? paths : paths.slice(0, MOST_FILES);
  const contents: Content[] = [];
  for (const path of shown) {
    const sums: FileSums[] = [];
    for (const { ensemble } of found.filter(({ files }) => files.includes(path))) {
      const own = await call.attempt({ ensemble: ensemble.name }, () => loadSums(context, ensemble, path));
      if (own) sums.push(own);
    }
    contents.push(
      sums.length ? await describeFile(context, path, sums) : note(`${path} gave no volumes. The warnings say why.`),
    );
  }
  return [
    note(
      'In place, with the oil and gas zones added up. A percentile of all zones is not the sum of those of the zones.',
    ),
    contents,
    shown.length < paths.length &&
      note(`Not shown: ${formatList(paths.slice(MOST_FILES))}. The command takes others with -v FILE.`),
  ];
}
