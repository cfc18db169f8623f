// Small summary cases and ensembles, written with the test writer so that the right values follow from arithmetic.
import { join } from 'node:path';
import { ScratchEnsemble } from '../../src/index.js';
import { encodeArrays } from './eclipse-writer.js';
import { tempFolder } from './folders.js';

const pieces = (text) =>
  Array.from({ length: Math.max(9, Math.ceil(text.length / 8)) }, (_, n) => text.slice(8 * n, 8 * n + 8));

/**
 * The files of a case, by name. `vectors` maps `KEYWORD` or `KEYWORD:NAME` to its value at each of `times`, or is a list of
 * `{ keyword, name, num, unit, values }`. `reports` are the steps that end a report; by default all.
 */
export function summaryFiles({
  base = 'CASE',
  start = [1, 1, 2020],
  times,
  timeUnit = 'DAYS',
  vectors,
  reports = times.map((_, step) => step),
  restart = '',
  restartStep = 0,
  unit = 'SM3',
  formatted = false,
  split = false,
  extra = [],
}) {
  const listed = Array.isArray(vectors)
    ? vectors
    : Object.entries(vectors).map(([key, values]) => ({ keyword: key.split(':')[0], name: key.split(':')[1], values }));
  const all = [{ keyword: 'TIME', unit: timeUnit, values: times }, ...listed];
  const names = all.map(({ name }) => name ?? ':+:+:+:+');
  const header = [
    ['RESTART', pieces(restart)],
    ['DIMENS', Int32Array.of(all.length, 10, 20, 5, 0, restartStep)],
    ['KEYWORDS', all.map(({ keyword }) => keyword)],
    [names.some((name) => name.length > 8) ? 'NAMES' : 'WGNAMES', names],
    ['NUMS', Int32Array.from(all, ({ num }) => num ?? 0)],
    ['UNITS', all.map((vector) => vector.unit ?? unit)],
    ['STARTDAT', Int32Array.from(start)],
    ...extra,
  ];
  const groups = [];
  times.forEach((_, step) => {
    if (step === 0 || reports.includes(step - 1)) groups.push([['SEQHDR', Int32Array.of(0)]]);
    groups
      .at(-1)
      .push(['MINISTEP', Int32Array.of(step)], ['PARAMS', Float32Array.from(all, ({ values }) => values?.[step] ?? 0)]);
  });
  const encode = (arrays) => encodeArrays(arrays, { formatted });
  const data = split
    ? groups.map((group, n) => [`${formatted ? 'A' : 'S'}${String(n + 1).padStart(4, '0')}`, group])
    : [[formatted ? 'FUNSMRY' : 'UNSMRY', groups.flat()]];
  return Object.fromEntries(
    [[formatted ? 'FSMSPEC' : 'SMSPEC', header], ...data].map(([extension, arrays]) => [
      `${base}.${extension}`,
      encode(arrays),
    ]),
  );
}

/** The files of each run, put in `realization-N/iter-0`. */
export function ensembleFiles(runs, iteration = 'iter-0') {
  return Object.fromEntries(
    Object.entries(runs).flatMap(([real, files]) =>
      Object.entries(files).map(([name, contents]) => [`realization-${real}/${iteration}/${name}`, contents]),
    ),
  );
}

export function openRuns(runs, options = {}) {
  return ScratchEnsemble.open('ens', join(tempFolder(ensembleFiles(runs)), 'realization-*/iter-0'), options);
}

export const iso = (date) => date.toISOString().replace('T00:00:00.000Z', '');

/** A frame's rows as lists, with dates as text. */
export const cells = (frame) =>
  frame.toRows().map((row) => Object.values(row).map((value) => (value instanceof Date ? iso(value) : value)));

export const codes = (frame) =>
  frame.diagnostics.map(({ realization, code }) => (realization === undefined ? code : `${realization} ${code}`));
