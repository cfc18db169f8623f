import { posix } from 'node:path';
import { formatTime } from '../../base/dates.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { Catalog } from '../../eclipse/summary/catalog.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import { type Member, NO_INDEX, whyMemberUnfinished } from '../../realization/member.js';
import { combineExtents, mergeSteps } from '../../realization/summary/combined.js';
import { asReportsOnly } from '../../realization/summary/reports-only.js';
import { type Summary, toSummary } from '../../realization/summary/summary.js';
import { catalogOfFields, rowsInTime, toBlock } from '../../realization/summary/table-steps.js';
import { countUpTo, usesSteps } from '../../series/time-index.js';
import { findColumn, type Table } from '../../table/column.js';
import { rangeOf } from '../../model/rows.js';
import { concerning, findDataset, type Part } from '../../model/scope.js';
import type { Dataset, RunExtent } from '../../model/dataset.js';
import type { SmryRequest } from './options.js';

/** The key that `loadSmry` internalizes under. */
export function summaryKey(label: string): string {
  return `share/results/tables/unsmry--${label}.csv`;
}

/** The time index in a summary table's key, or undefined for any other key. */
function labelOf(key: string): string | undefined {
  return /^unsmry--([^.]+)/.exec(posix.basename(key))?.[1];
}

const catalogs = new WeakMap<Table, Catalog>();

function catalogOf(table: Table): Catalog {
  const catalog = catalogs.get(table) ?? catalogOfFields(table.columns);
  catalogs.set(table, catalog);
  return catalog;
}

interface Candidate {
  readonly key: string;
  readonly dataset: Dataset;
  readonly raw: boolean;
  readonly range: [from: number, to: number];
}

/** A member's summary tables, the best first: raw steps, then the time index that is asked for, then the finest. */
function rankTables(part: Part, member: Member, { time }: SmryRequest): Candidate[] {
  const candidates = part.store.keys().flatMap((key) => {
    const dataset = labelOf(key) === undefined ? undefined : findDataset(part, key);
    if (!dataset || !findColumn(dataset.table, 'DATE')) return [];
    const range = rangeOf(dataset.table, member.realization);
    const raw = !dataset.thinned && (dataset.summary?.raw ?? labelOf(key) === 'raw');
    return range[0] < range[1] ? { key, dataset, range, raw } : [];
  });
  const rank = ({ key, raw }: Candidate) => (raw ? 2 : Number(labelOf(key) === time.kind));
  const rows = ({ range: [from, to] }: Candidate) => to - from;
  return candidates.sort((a, b) => rank(b) - rank(a) || rows(b) - rows(a));
}

/** One table as a summary. It does not pretend to know what the table does not hold. */
function openTable(
  { key, dataset: { table, summary }, raw, range }: Candidate,
  member: Member,
  request: SmryRequest,
  warn: Warn,
): Summary {
  const { rows, times } = rowsInTime(findColumn(table, 'DATE'), ...range, key);
  const [first, last] = [times[0], times[times.length - 1]];
  const reason = summary ? undefined : whyMemberUnfinished(member);
  const extent: RunExtent = summary?.extents.get(member.realization) ?? {
    start: first,
    opening: first,
    end: last,
    firstEnd: last,
    unfinished: reason === undefined ? undefined : { end: last, reason },
  };
  const reported = extent.reports && new Set(extent.reports);
  const reports = reported && Uint8Array.from(times, (time, n) => Number(reported.has(time) && times[n + 1] !== time));
  const read = (columns: readonly number[]) =>
    Promise.resolve(
      toBlock(
        columns.map((column) => table.columns[column]),
        rows,
        { times, reports },
      ),
    );
  const catalog = catalogOf(table);
  const inner = toSummary({
    path: undefined,
    catalog,
    start: Math.min(first, extent.start),
    end: last,
    cut: undefined,
    read,
  });
  const [knownFrom, knownTo] = [first <= extent.opening ? -Infinity : first, last >= extent.end ? Infinity : last];
  // A table is widened to whole periods, and its first row past the end holds the run's final values.
  const final = raw ? extent.end : (times[countUpTo(times, extent.end - 1)] ?? extent.end);
  const advice = "load the summary with timeIndex 'raw' for exact values";
  if (summary && summary.includeRestart !== request.includeRestart) {
    warn('stored-summary', `${key} was loaded with includeRestart: ${summary.includeRestart}, and is used as it is`);
  }
  const opened: Summary = {
    ...inner,
    start: extent.start,
    end: extent.end,
    firstEnd: extent.firstEnd,
    unfinished: extent.unfinished,
    async sample(selection, sampling, sink, workspace) {
      const targets = sampling.steps
        ? sampling.times
        : sampling.times.map((time) => (time >= extent.end && time < final ? final : time));
      await inner.sample(selection, { ...sampling, times: targets }, sink, workspace);
      // The steps before a table's first report are not in it either.
      const after = Math.max(knownFrom, Math.min(first, extent.start));
      const isBetween = (time: number) =>
        time >= after && time < Math.min(last, final) && times[countUpTo(times, time) - 1] !== time;
      if (!raw && usesSteps(request.time) && labelOf(key) !== request.time.kind) {
        warn('stored-summary', `the simulator's steps are not internalized, so the rows of ${key} stand for them`);
      } else if (!raw && sampling.times.some(isBetween)) {
        warn('stored-summary', `some values are interpolated between the rows of ${key}; ${advice}`);
      }
      const [from, to] = [countUpTo(targets, knownFrom - 1), countUpTo(targets, knownTo)];
      if (from === 0 && to === targets.length) return;
      warn(
        'not-internalized',
        `${key} covers only ${formatTime(first)} to ${formatTime(last)}, so values outside that are missing`,
      );
      for (const place of selection.locate(catalog).places) {
        sink.arrays[place].fill(NaN, sink.at, sink.at + from).fill(NaN, sink.at + to, sink.at + targets.length);
      }
    },
  };
  return extent.reportsOnly ? asReportsOnly(opened, warn) : opened;
}

/** Which of some tables a request needs, and their joint catalog. */
interface TableChoice {
  readonly tables: readonly Table[];
  readonly needed: readonly boolean[];
  readonly catalog: Catalog;
}

/** The choices made for a request so far. Most members have the same tables, and must then share one catalog. */
const choices = new WeakMap<SmryRequest, TableChoice[]>();

function choose(tables: readonly Table[], request: SmryRequest): TableChoice {
  const known = choices.get(request) ?? [];
  const isSame = (others: readonly Table[]) =>
    others.length === tables.length && others.every((table, n) => table === tables[n]);
  const earlier = known.find((choice) => isSame(choice.tables));
  if (earlier) return earlier;
  const owners = new Map<string, Catalog>();
  for (const catalog of tables.map(catalogOf))
    for (const key of catalog.keys) if (!owners.has(key)) owners.set(key, catalog);
  const keys = [...owners.keys()];
  const catalog = new Catalog(keys, (column) => (owners.get(keys[column]) as Catalog).meta(keys[column]));
  const used = new Set(request.patterns.flatMap((pattern) => catalog.match(pattern)).map((key) => owners.get(key)));
  const needed = tables.map((table, n) => used.has(catalogOf(table)) || (n === 0 && !used.size));
  const choice = { tables, needed, catalog };
  choices.set(request, [...known, choice]);
  return choice;
}

/** A member's summary from its internalized tables, each vector from the best table that has it. `adopt` takes the
 * diagnostics that are about other realizations. */
export function openStored(
  part: Part,
  member: Member,
  request: SmryRequest,
  warn: Warn,
  adopt: (diagnostics: readonly Diagnostic[]) => void,
): Summary | undefined {
  const candidates = rankTables(part, member, request);
  if (!candidates.length) return undefined;
  const { needed, catalog } = choose(
    candidates.map(({ dataset }) => dataset.table),
    request,
  );
  const used = candidates.filter((_, n) => needed[n]);
  for (const { dataset } of used) {
    // Those about a run's end are found anew for each request.
    const lasting = concerning({ ...part, members: [member] }, dataset.diagnostics).filter(
      ({ code }) => !['unfinished', 'ends-early', 'no-match'].includes(code),
    );
    for (const { realization, code, message, path } of lasting)
      if (realization !== undefined || !dataset.summary || member.realization === NO_INDEX) warn(code, message, path);
    adopt(dataset.background ?? []);
  }
  const summaries = used.map((candidate) => openTable(candidate, member, request, warn));
  return {
    ...combineExtents(summaries),
    path: undefined,
    catalog,
    steps: (workspace) => mergeSteps(summaries, workspace),
    async sample(selection, sampling, sink, workspace) {
      for (const summary of summaries.toReversed()) {
        await summary.sample(selection, summaries.length > 1 ? { times: sampling.times } : sampling, sink, workspace);
      }
    },
  };
}

/** Why a member has no rows in the summary tables, if that was noted when they were loaded. */
export function whyNotStored(part: Part, member: Member): string | undefined {
  const datasets = part.store
    .keys()
    .flatMap((key) => (labelOf(key) === undefined ? [] : (findDataset(part, key) ?? [])));
  if (!datasets.length) return undefined;
  const noted = datasets
    .flatMap(({ diagnostics }) => diagnostics)
    .find(({ realization }) => realization === member.realization);
  return noted?.message ?? 'the internalized summary tables have no rows for it';
}
