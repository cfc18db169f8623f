// The format of a save's index.
import { join } from 'node:path';
import { DataError } from '../../base/errors.js';
import {
  type Check,
  type Checked,
  flag,
  list,
  oneOf,
  optional,
  record,
  text,
  time,
  tuple,
  whole,
} from '../../base/json-checks.js';
import { isRecord, parseJson } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import type { RunState } from '../../realization/status/index.js';

/** The file that says what a saved folder holds. Replacing it is what makes a save take effect. */
export const INDEX_NAME = 'fmu-frames.json';

/** The file by which a folder from Python fmu-ensemble's `to_disk` is known. */
export const PYTHON_NAME = '_name';

export const FORMAT = 'fmu-frames';
export const FORMAT_VERSION = 1;

/** Each save has its tables in a folder of its own, so that the one before it is whole until the index is replaced. */
export const TABLES_FOLDER = /^tables-[0-9a-f]{12}$/;

/** A field that is absent or null. */
const maybe = <T>(check: Check<T>) => optional((value): value is T => value === null || check(value));

const matching =
  (pattern: RegExp) =>
  (value: unknown): value is string =>
    text(value) && pattern.test(value);

const diagnostics = list(
  record({ ensemble: maybe(text), realization: maybe(whole), path: maybe(text), code: text, message: text }),
);

/** A `RunExtent`. */
const extent = record({
  origin: maybe(time),
  knownFrom: maybe(time),
  start: time,
  end: time,
  firstEnd: time,
  opening: time,
  gaps: maybe(list(tuple(time, time))),
  reportsOnly: maybe(flag),
  reports: maybe(list(time)),
  reportRanks: maybe(list(whole)),
  unfinished: maybe(record({ end: time, reason: text })),
});

const state = record({
  state: oneOf('waiting', 'running', 'success', 'failure'),
  step: maybe(text),
  stepIndex: maybe(whole),
  stepCount: maybe(whole),
  reason: maybe(text),
  stderr: maybe(text),
}) as Check<RunState>;

const dataset = record({
  key: text,
  /** A plain name in the tables' folder. It is never the key itself, which may hold anything. */
  file: matching(/^\d[\w-]*\.arrow$/),
  rows: whole,
  kind: oneOf('values', 'table'),
  asked: list(whole),
  diagnostics,
  /** These four are absent in saves from before they were added, and earlier releases pass over them. */
  labels: maybe(list(text)),
  background: maybe(diagnostics),
  thinned: maybe(flag),
  derivation: maybe(oneOf('statistic', 'combination')),
  summary: maybe(
    record({
      raw: flag,
      includeRestart: flag,
      extrapolate: maybe(flag),
      nonlinear: maybe(list(text)),
      patterns: maybe(list(text)),
      extents: list(tuple(whole, extent)),
    }),
  ),
});

const isIndex = record({
  shape: oneOf('realization', 'ensemble', 'set', 'realization-by-ensemble'),
  name: maybe(text),
  tables: matching(TABLES_FOLDER),
  ensembles: list(
    record({
      name: maybe(text),
      manifest: isRecord,
      members: list(record({ realization: whole, state: maybe(state) })),
      diagnostics,
      datasets: list(dataset),
      /** Its calculated vectors. Their values are in the tables too, so a release that passes over this loses little. */
      calculations: maybe(list(record({ name: text, expression: text }))),
    }),
  ),
});

export type SavedDataset = Checked<typeof dataset>;
export type SavedIndex = Checked<typeof isIndex>;
export type Shape = SavedIndex['shape'];

function fitsShape({ shape, ensembles }: SavedIndex): boolean {
  const oneEach = ensembles.every(({ members }) => members.length === 1);
  return (
    (shape === 'set' || shape === 'realization-by-ensemble' || ensembles.length === 1) &&
    (oneEach || !shape.startsWith('realization'))
  );
}

export function loadIndex(folder: string): SavedIndex {
  const path = join(folder, INDEX_NAME);
  const index = parseJson(loadText(path), path);
  if (!isRecord(index) || index.format !== FORMAT || !whole(index.version))
    throw new DataError('corrupt', 'it was not written by toDisk', { path });
  if (index.version !== FORMAT_VERSION) {
    const problem = `it has format version ${index.version}, and this release reads version ${FORMAT_VERSION}`;
    throw new DataError('newer-format', `${problem}; upgrade fmu-frames`, { path });
  }
  if (isIndex(index) && fitsShape(index)) return index;
  throw new DataError('corrupt', 'it is damaged: a field is missing or of the wrong type', { path });
}
