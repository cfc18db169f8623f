import { sep } from 'node:path';
import { DataError, FmuError, NotFoundError } from '../../base/errors.js';
import { mapTogether } from '../../io/disk/settle.js';
import { kindOfPath } from '../../io/folder.js';
import { isRecord, parseJson } from '../../io/text/documents.js';
import { loadLog, loadText } from '../../io/text/load.js';
import { quote } from '../../io/text/messages.js';
import { type ErrorReport, loadErrorReport } from './error-file.js';
import { parseStatus, type StatusLine, type StepStatus } from './status-file.js';

type JsonRecord = Readonly<Record<string, unknown>>;

/** One forward-model step, from all the files that tell of it. They are matched by position, since names repeat. */
export interface Step {
  readonly name: string | null;
  status: StepStatus;
  /** Why it failed. */
  reason: string | null;
  /** Its line in STATUS, and its entries in jobs.json and status.json. */
  readonly line: StatusLine | undefined;
  readonly job: JsonRecord | undefined;
  readonly report: JsonRecord | undefined;
}

/** What ERT's files in a runpath tell. */
export interface RunRecord {
  readonly steps: Step[];
  /** Whether the step runner has begun to write. */
  readonly started: boolean;
  /** Whether jobs.json or status.json lists the steps, so that their number is known. */
  readonly listed: boolean;
  /** The number of steps in jobs.json, and whether it is of another run than status.json. */
  readonly planned: number | undefined;
  readonly idsDiffer: boolean;
  readonly error: ErrorReport | undefined;
  /** The files that are there but could not be read, wholly or in part. */
  readonly problems: FmuError[];
}

/** From least to most advanced. The files are written one after the other, so one may lag. */
const ORDER: readonly unknown[] = ['Waiting', 'Running', 'Success', 'Failure'];

/** `value` if it is text with something in it. */
export function textOf(value: unknown): string | null {
  return (typeof value === 'string' && value.trim()) || null;
}

/** jobs.json holds a token and environments, so its text is never quoted in an error. */
function hideJsonText<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    throw new DataError('bad-json', 'it is not valid JSON, perhaps only half written, and is passed over', { path });
  }
}

function loadJsonText(path: string): string {
  return hideJsonText(path, () => loadText(path));
}

function parseEntries(text: string, path: string, ids: Set<string>, ...keys: string[]): JsonRecord[] {
  const document = hideJsonText(path, () => parseJson(text, path));
  const list = isRecord(document) && keys.map((key) => document[key]).find(Array.isArray);
  if (list && typeof document.run_id === 'string' && document.run_id) ids.add(document.run_id);
  if (list && list.every(isRecord)) return list;
  throw new DataError('bad-json', `it has no list of steps named ${keys.join(' or ')}`, { path });
}

function toStep(line: StatusLine | undefined, job: JsonRecord | undefined, report: JsonRecord | undefined): Step {
  let status = line?.status ?? 'Waiting';
  if (report && ORDER.indexOf(report.status) > ORDER.indexOf(status)) status = report.status as StepStatus;
  const reason =
    status === 'Failure' ? (textOf(report?.error) ?? textOf(line?.error?.replace(/^EXIT: *-?\d+\/(?=.)/, ''))) : null;
  return { name: line?.name ?? textOf(report?.name) ?? textOf(job?.name), status, reason, line, job, report };
}

function toSteps(lines: StatusLine[] = [], jobs: JsonRecord[] = [], reports: JsonRecord[] = []): Step[] {
  const steps: Step[] = [];
  const count = Math.max(lines.length, jobs.length, reports.length);
  for (let n = 0; n < count; n++) steps.push(toStep(lines.at(n), jobs.at(n), reports.at(n)));
  return steps;
}

/** The position of the first step that two lists give different names, or -1. */
function findOtherName(some: readonly { name?: unknown }[], others: readonly { name?: unknown }[]): number {
  for (let n = 0; n < some.length && n < others.length; n++) {
    if (some[n].name !== others[n].name && some[n].name && others[n].name) return n;
  }
  return -1;
}

/** A step that timed out, or that left no target file, stands in STATUS as if it were running. */
function markFailedStep(steps: readonly Step[], error: ErrorReport): void {
  if (steps.some(({ status }) => status === 'Failure')) return;
  const named = steps.filter(({ name }) => name === (error.step ?? name));
  const failed =
    named.find(({ status }) => status === 'Running') ??
    (error.step ? (named.findLast(({ line }) => line) ?? named[0]) : undefined);
  if (failed) Object.assign(failed, { status: 'Failure', reason: error.reason });
}

/** The texts of STATUS, jobs.json and status.json, or why one cannot be had. All are asked for before any is parsed. */
function loadRunTexts(runpath: string): (string | FmuError | undefined)[] {
  const loaders = [
    () => loadLog(`${runpath}${sep}STATUS`),
    () => loadJsonText(`${runpath}${sep}jobs.json`),
    // Failing to open a file costs far more than asking first, and many runpaths lack this one.
    () => kindOfPath(`${runpath}${sep}status.json`) && loadJsonText(`${runpath}${sep}status.json`),
  ];
  return mapTogether(loaders, (load) => {
    try {
      return load();
    } catch (error) {
      if (error instanceof FmuError) return error;
      throw error;
    }
  });
}

/** The files that `loadRun` reads, if they are there. */
export function runFilePaths(runpath: string): string[] {
  return ['STATUS', 'jobs.json', 'status.json', 'ERROR'].map((name) => runpath + sep + name);
}

/** Reads whichever of STATUS, jobs.json, status.json and ERROR are there. Bad files are listed, never thrown. */
export function loadRun(runpath: string): RunRecord {
  const problems: FmuError[] = [];
  const attempt = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
      if (!(error instanceof NotFoundError)) problems.push(error);
      return undefined;
    }
  };
  const parseFile = <T>(name: string, text: string | FmuError | undefined, parse: (text: string, path: string) => T) =>
    attempt(() => {
      if (text instanceof FmuError) throw text;
      return text === undefined ? undefined : parse(text, runpath + sep + name);
    });
  const [statusText, jobsText, reportsText] = loadRunTexts(runpath);
  const errorPath = `${runpath}${sep}ERROR`;
  const error = attempt(() => kindOfPath(errorPath) && loadErrorReport(errorPath));
  const lines = parseFile('STATUS', statusText, (text, path) => {
    const { steps, unknown } = parseStatus(text);
    const message = `${unknown.length} of its lines cannot be read, the first being ${quote(unknown[0] ?? '')}`;
    if (unknown.length) problems.push(new DataError('skipped-line', message, { path }));
    return steps;
  });
  const ids = new Set<string>();
  const jobs = parseFile('jobs.json', jobsText, (text, path) => parseEntries(text, path, ids, 'jobList'));
  const planned = jobs?.length;
  const reports = parseFile('status.json', reportsText, (text, path) => parseEntries(text, path, ids, 'steps', 'jobs'));

  // jobs.json is written anew when a rerun is queued, while the others still tell of the run before.
  const cutStale = (
    file: string,
    entries: JsonRecord[] | undefined,
    other: string,
    known: readonly { name?: unknown }[] = [],
  ) => {
    const stale = entries ? findOtherName(entries, known) : -1;
    if (!entries || stale < 0) return;
    const names = `${quote(String(entries[stale].name))} here but ${quote(String(known[stale].name))} in ${other}`;
    const message = `step ${stale} is ${names}, so its fields are left out from there on`;
    problems.push(new DataError('steps-differ', message, { path: runpath + sep + file }));
    entries.splice(stale);
  };
  cutStale('status.json', reports, 'STATUS', lines);
  cutStale('jobs.json', jobs, 'STATUS', lines);
  cutStale('jobs.json', jobs, 'status.json', reports);

  const steps = toSteps(lines, jobs, reports);
  if (error) markFailedStep(steps, error);
  const started = lines !== undefined || steps.some(({ status }) => status !== 'Waiting');
  return {
    steps,
    started,
    planned,
    idsDiffer: ids.size > 1,
    listed: Boolean(jobs ?? reports) && !problems.some(({ code }) => code === 'steps-differ'),
    error,
    problems,
  };
}
