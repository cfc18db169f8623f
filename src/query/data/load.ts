import { join, posix } from 'node:path';
import type { Call, CallOptions, Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import type { OptionRule } from '../../base/options.js';
import { suggest } from '../../base/wording.js';
import { listFolder } from '../../io/folder.js';
import { TEXT_RULES, type TextOptions } from '../../io/text/options.js';
import { collectCsv, collectGenData, collectJson, collectScalar, collectTxt } from '../collect/index.js';
import { subjectOf } from '../../realization/member.js';
import { type Table, tableOf, intColumn } from '../../table/column.js';
import { beginCall, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { stackTables, withReal } from '../../model/stack.js';
import { type Dataset, Entry } from '../../model/store.js';
import { keyTable } from './get.js';
import { toKey } from '../../model/keys.js';

/** The options of the calls that load a text file from each realization. */
export interface LoadOptions extends TextOptions, CallOptions {}

/** The options of `loadScalar`. */
export interface LoadScalarOptions extends LoadOptions {
  /** Leave out the realizations whose file holds no number, so that the column is numeric. */
  convertNumeric?: boolean | undefined;
}

interface Gatherer {
  add(subject: Subject & { realization: number }, path: string): void | Promise<void>;
  finish(): Table;
}

interface Loader {
  readonly kind: Dataset['kind'];
  readonly rules: Readonly<Record<string, OptionRule>>;
  start(options: LoadScalarOptions, call: Call, key: string): Gatherer;
}

function gatherTables(_: unknown, call: Call): Gatherer {
  const pieces: { subject: Subject; table: Table }[] = [];
  return {
    async add(subject, path) {
      const { openTableFile } = await import('../../io/tables/read.js');
      const table = await (await openTableFile(path)).read();
      pieces.push({ subject: { ...subject, path }, table: withReal(table, subject.realization) });
    },
    finish: () => (pieces.length ? stackTables(pieces, call) : tableOf([intColumn('REAL', [])])),
  };
}

const LOADERS = {
  loadTxt: { kind: 'values', rules: TEXT_RULES, start: collectTxt },
  loadJson: { kind: 'values', rules: TEXT_RULES, start: collectJson },
  loadScalar: {
    kind: 'values',
    rules: { ...TEXT_RULES, convertNumeric: 'boolean' },
    start: (options, call, key) => collectScalar(posix.basename(key), options, call),
  },
  loadCsv: { kind: 'table', rules: TEXT_RULES, start: collectCsv },
  loadGenData: { kind: 'table', rules: TEXT_RULES, start: collectGenData },
  loadTable: { kind: 'table', rules: {}, start: gatherTables },
} satisfies Record<string, Loader>;

export type LoaderName = keyof typeof LOADERS;

async function readFiles(
  part: Part,
  key: string,
  loader: Loader,
  options: LoadScalarOptions,
  call: Call,
): Promise<Dataset> {
  const inner = call.branch();
  const gatherer = loader.start(options, inner, key);
  const members = part.members.filter(({ runpath }) => runpath !== undefined);
  call.expect(members.length);
  for (const member of members) {
    const { realization, runpath = '' } = member;
    const subject = subjectOf(part.name, member);
    await inner.attempt(subject, () =>
      gatherer.add({ ...subject, realization }, join(runpath, key.replaceAll('<IENS>', String(realization)))),
    );
    call.advance();
  }
  await call.pace();
  const table = gatherer.finish();
  call.inherit(inner);
  return {
    kind: loader.kind,
    table,
    diagnostics: inner.diagnostics,
    asked: new Set(members.map(({ realization }) => realization)),
  };
}

/** The parts that hold files: a combination's are its operands'. */
function leavesOf(part: Part): Part[] {
  return part.terms ? part.terms.flatMap((term) => leavesOf(term.part)) : [part];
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
  return call.noData(`${call.name}: no realization has a usable ${key}.${nearest}`);
}

/** Reads one file from each runpath and internalizes it. Where there are no runpaths, what is internalized stands. */
export async function loadFiles(
  scope: Scope,
  name: LoaderName,
  path: string,
  options: LoadScalarOptions = {},
): Promise<[Table, Call]> {
  const loader: Loader = LOADERS[name];
  const call = beginCall(scope, name, options, loader.rules);
  const key = toKey(`${name}: the path`, path);
  requireMembers(scope, call);
  const leaves = scope.parts.flatMap(leavesOf);
  const loaded = new Map<Part, Entry>();
  for (const part of leaves.filter(({ members }) => members.some(({ runpath }) => runpath))) {
    const reload = (target: Part, again: Call) => readFiles(target, key, loader, options, again);
    loaded.set(part, new Entry(await reload(part, call), { reload }));
  }
  if (!leaves.some((part) => (loaded.get(part) ?? part.store.get(key))?.dataset.table.numRows))
    throw nothingLoaded(leaves, key, call);
  for (const [part, entry] of loaded) part.store.set(key, entry);
  if (!scope.parts.some(({ store }) => store.get(key))) throw nothingLoaded([], key, call);
  return [keyTable(scope, key, [], call), call];
}
