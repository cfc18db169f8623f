import { join } from 'node:path';
import type { Diagnostic } from '../../base/diagnostics.js';
import { DataError } from '../../base/errors.js';
import { isRecord, parseJson } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import type { Dataset, RunExtent } from '../../model/dataset.js';
import type { RunState } from '../../realization/status/index.js';

/** The file that says what a saved folder holds. Replacing it is what makes a save take effect. */
export const INDEX_NAME = 'fmu-frames.json';

/** The file by which a folder from Python fmu-ensemble's `to_disk` is known. */
export const PYTHON_NAME = '_name';

export const FORMAT = 'fmu-frames';
export const FORMAT_VERSION = 1;

/** Each save has its tables in a folder of its own, so that the one before it is whole until the index is replaced. */
export const TABLES_FOLDER = /^tables-[0-9a-f]{12}$/;

export type Shape = 'realization' | 'ensemble' | 'set' | 'realization-by-ensemble';

export interface SavedDataset {
  key: string;
  /** A plain name in the tables' folder. It is never made from the key, which may hold anything. */
  file: string;
  rows: number;
  kind: Dataset['kind'];
  asked: number[];
  diagnostics: readonly Diagnostic[];
  /** These four are absent in saves from before they were added, and earlier releases pass over them. */
  labels?: readonly string[] | undefined;
  background?: readonly Diagnostic[] | undefined;
  thinned?: boolean | undefined;
  derivation?: Dataset['derivation'];
  summary?:
    | {
        raw: boolean;
        includeRestart: boolean;
        extrapolate?: boolean | undefined;
        nonlinear?: readonly string[] | undefined;
        patterns?: readonly string[] | undefined;
        extents: [number, RunExtent][];
      }
    | undefined;
}

export interface SavedPart {
  name?: string | undefined;
  manifest: Record<string, unknown>;
  members: { realization: number; state?: RunState | undefined }[];
  diagnostics: readonly Diagnostic[];
  datasets: SavedDataset[];
  /** Its calculated vectors. Their values are in the tables too, so a release that passes over this loses little. */
  calculations?: { name: string; expression: string }[] | undefined;
}

export interface SavedIndex {
  format: typeof FORMAT;
  version: number;
  shape: Shape;
  name?: string | undefined;
  tables: string;
  ensembles: SavedPart[];
}

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const flag: Check = (value) => typeof value === 'boolean';
const whole: Check = Number.isSafeInteger;
const time: Check = (value) => typeof value === 'number' && Math.abs(value) < 8e15;
const maybe =
  (check: Check): Check =>
  (value) =>
    value === undefined || value === null || check(value);
const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const matching =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === 'string' && pattern.test(value);
const record =
  (fields: Record<string, Check>): Check =>
  (value) =>
    isRecord(value) && Object.entries(fields).every(([name, check]) => check(value[name]));

const diagnostics = list(
  record({ ensemble: maybe(text), realization: maybe(whole), path: maybe(text), code: text, message: text }),
);
const extent = record({
  origin: maybe(time),
  knownFrom: maybe(time),
  start: time,
  end: time,
  firstEnd: time,
  opening: time,
  gaps: maybe(list(list(time))),
  reportsOnly: maybe(flag),
  reports: maybe(list(time)),
  reportRanks: maybe(list(whole)),
  unfinished: maybe(record({ end: time, reason: text })),
});
const state = record({
  state: matching(/^(waiting|running|success|failure)$/),
  step: maybe(text),
  stepIndex: maybe(whole),
  stepCount: maybe(whole),
  reason: maybe(text),
  stderr: maybe(text),
});
const dataset = record({
  key: text,
  file: matching(/^\d[\w-]*\.arrow$/),
  rows: whole,
  kind: matching(/^(values|table)$/),
  asked: list(whole),
  diagnostics,
  labels: maybe(list(text)),
  background: maybe(diagnostics),
  thinned: maybe(flag),
  derivation: maybe(matching(/^(statistic|combination)$/)),
  summary: maybe(
    record({
      raw: flag,
      includeRestart: flag,
      extrapolate: maybe(flag),
      nonlinear: maybe(list(text)),
      patterns: maybe(list(text)),
      extents: list((pair) => Array.isArray(pair) && whole(pair[0]) && extent(pair[1])),
    }),
  ),
});
const isIndex = record({
  shape: matching(/^(realization|ensemble|set|realization-by-ensemble)$/),
  name: maybe(text),
  tables: matching(TABLES_FOLDER),
  ensembles: list(
    record({
      name: maybe(text),
      manifest: isRecord,
      members: list(record({ realization: whole, state: maybe(state) })),
      diagnostics,
      datasets: list(dataset),
      calculations: maybe(list(record({ name: text, expression: text }))),
    }),
  ),
});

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
    throw new DataError(
      'newer-format',
      `it has format version ${String(index.version)}, and this release reads version ${FORMAT_VERSION}; upgrade fmu-frames`,
      { path },
    );
  }
  if (!isIndex(index) || !fitsShape(index as unknown as SavedIndex))
    throw new DataError('corrupt', 'it is damaged: a field is missing or of the wrong type', { path });
  return index as unknown as SavedIndex;
}
