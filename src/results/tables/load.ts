import { join, posix } from 'node:path';
import { type Call, type CallOptions, noneHas } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { Findings } from '../../base/findings.js';
import { type OptionRule, toList } from '../../base/options.js';
import { suggest } from '../../base/wording.js';
import { listFolder, pathIn } from '../../io/folder.js';
import { checkTypes, CSV_READ_RULES, TYPED_TEXT_RULES, type TypedTextOptions } from '../../io/text/options.js';
import type { NewDataset } from '../../model/dataset.js';
import { type Entry, toEntry } from '../../model/entry.js';
import { toKey } from '../../model/keys.js';
import {
  beginCall,
  findDataset,
  leavesOf,
  mapParts,
  type Part,
  requireMembers,
  type Scope,
  viewOf,
} from '../../model/scope.js';
import { RowSource, toSourceMap } from '../../model/source.js';
import { checkCurrent, withIndex } from '../../realization/member.js';
import type { ColumnOptions } from '../../table/choose-columns.js';
import type { Table } from '../../table/column.js';
import { type Collector, filesOf, gather, type MemberFile } from './collect/gather.js';
import { collectTables } from './collect/tables.js';
import { collectCsv, collectGenData, collectJson, collectScalar, collectTxt } from './collect/text-formats.js';
import { keyTable } from './get.js';

/** The options of the calls that load a text file from each realization. */
export interface LoadOptions extends TypedTextOptions, CallOptions {}

/** The options of `loadScalar`. */
export interface LoadScalarOptions extends LoadOptions {
  /** Leave out the realizations whose file holds no number, so that the column is numeric. */
  convertNumeric?: boolean | undefined;
}

/** The options of `loadCsv`. */
export interface LoadCsvOptions extends LoadOptions, ColumnOptions {}

/** The options of `loadTable`. */
export interface LoadTableOptions extends ColumnOptions, CallOptions {}

/** The options that any of the loaders may take. */
export type LoaderOptions = LoadScalarOptions & ColumnOptions;

interface FileLoader {
  readonly kind: NewDataset['kind'];
  readonly rules: Readonly<Record<string, OptionRule>>;
  start(options: LoaderOptions, call: Call, key: string): Collector;
}

const LOADERS = {
  loadTxt: { kind: 'values', rules: TYPED_TEXT_RULES, start: collectTxt },
  loadJson: { kind: 'values', rules: TYPED_TEXT_RULES, start: collectJson },
  loadScalar: {
    kind: 'values',
    rules: { ...TYPED_TEXT_RULES, convertNumeric: 'boolean' },
    start: (options, call, key) => collectScalar(posix.basename(key), options, call),
  },
  loadCsv: { kind: 'table', rules: CSV_READ_RULES, start: collectCsv },
  loadGenData: { kind: 'table', rules: TYPED_TEXT_RULES, start: collectGenData },
  loadTable: { kind: 'table', rules: { columns: 'strings' }, start: collectTables },
} satisfies Record<string, FileLoader>;

export type LoaderName = keyof typeof LOADERS;

async function readFiles(
  part: Part,
  key: string,
  loader: FileLoader,
  options: LoaderOptions,
  call: Call,
): Promise<NewDataset> {
  const inner = call.branch();
  const collector = loader.start(options, inner, key);
  const files = filesOf(part.name, part.members, (member) => pathIn(member.runpath, withIndex(key, member)));
  const load = async (file: MemberFile, own: Call) => {
    await checkCurrent(file.member, file.path, own);
    return collector.load(file, own);
  };
  call.expect(files.length);
  const table = await gather(files, { ...collector, load }, inner, () => call.advance());
  call.inherit(inner);
  return {
    kind: loader.kind,
    table,
    diagnostics: inner.diagnostics,
    asked: new Set(files.map(({ realization }) => realization)),
  };
}

function nothingLoaded(parts: readonly Part[], key: string, call: Call): Error {
  const runpath = parts.flatMap(({ members }) => members).find((member) => member.runpath)?.runpath;
  if (!runpath)
    return new NotFoundError(
      'no-files',
      `${call.name}: ${key} is not internalized, and there are no runpaths to read it from.`,
    );
  const isMissing = call.diagnostics.every(({ code }) => code === 'missing-file');
  const nearest = isMissing ? suggest(posix.basename(key), listFolder(join(runpath, posix.dirname(key)))) : '';
  return call.noData(noneHas(call, `a usable ${key}.${nearest}`));
}

/** The sources of a part's members that have no runpath to read a key from again: their rows as they are now. */
function keptSources(part: Part, key: string): RowSource[] {
  const entry = part.store.get(key);
  const members = part.members.filter((member) => member.runpath === undefined && entry?.sources.has(member));
  return entry && members.length ? [new RowSource(members, entry.datasetFor({ name: part.name, members }))] : [];
}

/**
 * Reads one file from each runpath and internalizes it. Where there are no runpaths, what is internalized stands.
 * As a step of an `outer` call, it has that call's name, and its findings.
 */
export async function loadFiles(
  scope: Scope,
  name: LoaderName,
  path: string,
  given: LoaderOptions = {},
  outer?: Call,
): Promise<[Table, Call]> {
  const loader: FileLoader = LOADERS[name];
  const call = beginCall(scope, outer?.name ?? name, given, loader.rules);
  if (outer) call.borrow(Findings, outer);
  const key = toKey(`${call.name}: the path`, path);
  checkTypes(given);
  requireMembers(scope, call);
  // A refresh reads with the options as they are now, whatever the caller does to them.
  const { types, columns } = given;
  const options = {
    ...given,
    types: types && { ...types },
    columns: columns === undefined ? undefined : toList(columns),
  };
  const read = (part: Part, during: Call) => readFiles(part, key, loader, options, during);

  // The result comes from a view, so that it is what this call has read, whatever other calls do meanwhile.
  const own = mapParts(scope, (part) => viewOf(part));
  const leaves = own.parts.flatMap(leavesOf);
  const loads = scope.parts.flatMap(leavesOf).flatMap((part, n) => {
    if (!leaves[n].members.some(({ runpath }) => runpath)) return [];
    return { view: leaves[n], kept: keptSources(leaves[n], key), end: part.store.beginLoad(key) };
  });
  const entries: Entry[] = [];
  for (const { view, kept } of loads) {
    entries.push(toEntry(view.members, await read(view, call), { read }).withSources(toSourceMap(kept)));
  }
  loads.forEach(({ view }, n) => view.store.put(key, entries[n]));
  if (!leaves.some((part) => findDataset(part, key)?.table.numRows)) throw nothingLoaded(leaves, key, call);
  if (!own.parts.some(({ store }) => store.get(key))) throw nothingLoaded([], key, call);
  const table = keyTable(own, key, [], call);
  loads.forEach(({ end }, n) => end(entries[n]));
  return [table, call];
}
