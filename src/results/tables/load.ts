import { join, posix } from 'node:path';
import { type Call, type CallOptions, noneHas } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { type OptionRule, toList } from '../../base/options.js';
import { suggest } from '../../base/wording.js';
import { listFolder, pathIn } from '../../io/folder.js';
import { checkTypes, CSV_READ_RULES, TYPED_TEXT_RULES, type TypedTextOptions } from '../../io/text/options.js';
import type { NewDataset } from '../../model/dataset.js';
import { type Entry, RowSource, toEntry } from '../../model/entry.js';
import { toKey } from '../../model/keys.js';
import {
  findDataset,
  leavesOf,
  mapEnsembles,
  type EnsembleState,
  requireMembers,
  type ResultsState,
  viewOf,
} from '../../model/state.js';
import { checkCurrent, withIndex } from '../../realization/member.js';
import type { ColumnOptions } from '../../table/choose-columns.js';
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

export const LOADERS = {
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
  ensemble: EnsembleState,
  key: string,
  loader: FileLoader,
  options: LoaderOptions,
  call: Call,
): Promise<NewDataset> {
  const inner = call.branch();
  const collector = loader.start(options, inner, key);
  const files = filesOf(ensemble.name, ensemble.members, (member) => pathIn(member.runpath, withIndex(key, member)));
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

function nothingLoaded(ensembles: readonly EnsembleState[], key: string, call: Call): Error {
  const runpath = ensembles.flatMap(({ members }) => members).find((member) => member.runpath)?.runpath;
  if (!runpath)
    return new NotFoundError(
      'no-files',
      `${call.name}: ${key} is not internalized, and there are no runpaths to read it from.`,
    );
  const isMissing = call.diagnostics.every(({ code }) => code === 'missing-file');
  const nearest = isMissing ? suggest(posix.basename(key), listFolder(join(runpath, posix.dirname(key)))) : '';
  return call.noData(noneHas(call, `a usable ${key}.${nearest}`));
}

/** The sources of an ensemble's members that have no runpath to read a key from again: their rows as they are now. */
function keptSources(ensemble: EnsembleState, key: string): RowSource[] {
  const entry = ensemble.store.get(key);
  const members = ensemble.members.filter((member) => member.runpath === undefined && entry?.sources.has(member));
  return entry && members.length ? [new RowSource(members, entry.datasetFor({ name: ensemble.name, members }))] : [];
}

/** Reads one file from each runpath and internalizes it. Where there are no runpaths, what is internalized stands. */
export async function loadFiles(state: ResultsState, name: LoaderName, path: string, given: LoaderOptions, call: Call) {
  const key = toKey(`${call.name}: the path`, path);
  checkTypes(given);
  requireMembers(state, call);
  // A refresh reads with the options as they are now, whatever the caller does to them.
  const { types, columns } = given;
  const options = {
    ...given,
    types: types && { ...types },
    columns: columns === undefined ? undefined : toList(columns),
  };
  const read = (ensemble: EnsembleState, during: Call) => readFiles(ensemble, key, LOADERS[name], options, during);

  // The result comes from a view, so that it is what this call has read, whatever other calls do meanwhile.
  const own = mapEnsembles(state, (ensemble) => viewOf(ensemble));
  const leaves = own.ensembles.flatMap(leavesOf);
  const loads = state.ensembles.flatMap(leavesOf).flatMap((ensemble, n) => {
    if (!leaves[n].members.some(({ runpath }) => runpath)) return [];
    return { view: leaves[n], kept: keptSources(leaves[n], key), end: ensemble.store.beginLoad(key) };
  });
  const entries: Entry[] = [];
  for (const { view, kept } of loads) {
    entries.push(toEntry(view.members, await read(view, call), { read }).withSources(kept));
  }
  loads.forEach(({ view }, n) => view.store.put(key, entries[n]));
  if (!leaves.some((ensemble) => findDataset(ensemble, key)?.table.numRows)) throw nothingLoaded(leaves, key, call);
  if (!own.ensembles.some(({ store }) => store.get(key))) throw nothingLoaded([], key, call);
  const table = keyTable(own, key, [], call);
  loads.forEach(({ end }, n) => end(entries[n]));
  return table;
}
