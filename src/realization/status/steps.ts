import { DataError, type FmuError } from '../../base/errors.js';
import { isRecord } from '../../io/text/documents.js';
import { quote } from '../../io/text/messages.js';
import { lastBackup } from './rerun.js';
import { type FileChoice, type RunpathFiles, wantPresent } from './runpath-files.js';
import { findSecrets, type Mask, maskEntry, toMask } from './secrets.js';
import { type ErrorReport, parseErrorReport, parseStatus, type StatusLine, type StepStatus } from './status-file.js';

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

/** What ERT's files in a runpath tell, with its secrets masked. */
export interface RunRecord {
  readonly steps: Step[];
  /** Whether the step runner has begun to write. */
  readonly started: boolean;
  /** Whether jobs.json or status.json lists the steps, so that their number is known. */
  readonly listed: boolean;
  /** The number of steps in jobs.json, and whether it is of another run than status.json. */
  readonly planned: number | undefined;
  readonly idsDiffer: boolean;
  readonly hasOk: boolean;
  readonly error: ErrorReport | undefined;
  /** For other texts from the run. */
  readonly mask: Mask;
  /** The files that are there but could not be read, wholly or in part. */
  readonly problems: FmuError[];
}

/** From least to most advanced. The files are written one after the other, so one may lag. */
const ORDER: readonly unknown[] = ['Waiting', 'Running', 'Success', 'Failure'];

/** `value` if it is text with something in it. */
export function textOf(value: unknown): string | null {
  return (typeof value === 'string' && value.trim()) || null;
}

/** The parser's message is dropped, since it would quote the text, and that may be a token. */
export function parseJsonOrNothing(text = ''): unknown {
  try {
    return text ? JSON.parse(text.trim()) : undefined;
  } catch {
    return undefined;
  }
}

function toStep(line: StatusLine | undefined, job: JsonRecord | undefined, report: JsonRecord | undefined): Step {
  let status = line?.status ?? 'Waiting';
  if (report && ORDER.indexOf(report.status) > ORDER.indexOf(status)) status = report.status as StepStatus;
  const reason =
    status === 'Failure' ? (textOf(report?.error) ?? textOf(line?.error?.replace(/^EXIT: *-?\d+\/(?=.)/, ''))) : null;
  return { name: line?.name ?? textOf(report?.name) ?? textOf(job?.name), status, reason, line, job, report };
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

/** The status files of the run before may still be there, so its secrets count too. */
function jobsFiles(files: RunpathFiles): string[] {
  const backup = lastBackup(files, 'jobs.json');
  return backup ? ['jobs.json', backup] : ['jobs.json'];
}

export const chooseStatusFiles: FileChoice = (files) => [
  ...wantPresent(files, 'text', ['STATUS', 'status.json', ...jobsFiles(files)]),
  ...wantPresent(files, 'first', ['ERROR']),
  ...wantPresent(files, 'last', ['ERROR']),
];

/** Decodes whichever of STATUS, jobs.json, status.json and ERROR are there. Bad files are listed, never thrown. */
export function parseRun(files: RunpathFiles): RunRecord {
  const problems = ['.', 'ERROR', 'STATUS', 'jobs.json', 'status.json'].flatMap((name) => files.fault(name) ?? []);
  const complain = (name: string, code: string, message: string) =>
    problems.push(new DataError(code, message, { path: files.pathOf(name) }));
  const documents = new Map<string, unknown>().set('status.json', parseJsonOrNothing(files.text('status.json')));
  const secrets: string[] = [];
  for (const name of jobsFiles(files)) {
    documents.set(name, parseJsonOrNothing(files.text(name)));
    for (const secret of findSecrets(files.text(name) ?? '', documents.get(name))) secrets.push(secret);
  }
  const mask = toMask(secrets);
  const runIds = new Set<string>();

  function parseLines(): StatusLine[] | undefined {
    const text = files.text('STATUS');
    if (text === undefined) return undefined;
    const { steps, unknown } = parseStatus(mask(text));
    if (!unknown.length) return steps;
    const message = `${unknown.length} of its lines cannot be read, the first being ${quote(unknown[0])}`;
    complain('STATUS', 'skipped-line', message);
    return steps;
  }

  function findEntries(name: string, ...keys: string[]): JsonRecord[] | undefined {
    if (files.text(name) === undefined) return undefined;
    const document = documents.get(name);
    const list = isRecord(document) && keys.map((key) => document[key]).find(Array.isArray);
    if (list && list.every(isRecord)) {
      if (typeof document.run_id === 'string' && document.run_id) runIds.add(document.run_id);
      return secrets.length ? list.map((entry) => maskEntry(entry, mask)) : list;
    }
    if (document === undefined)
      complain(name, 'bad-json', 'it is not valid JSON, perhaps only half written, and is passed over');
    else complain(name, 'bad-json', `it has no list of steps named ${keys.join(' or ')}`);
    return undefined;
  }

  /** jobs.json is written anew when a rerun is queued, while the others still tell of the run before. */
  function cutOtherSteps(name: string, entries: JsonRecord[] = [], other: string, known: { name?: unknown }[] = []) {
    const n = entries.findIndex(({ name: own }, at) => own && known[at]?.name && own !== known[at].name);
    if (n < 0) return;
    const names = `${quote(String(entries[n].name))} here but ${quote(String(known[n].name))} in ${other}`;
    complain(name, 'steps-differ', `step ${n} is ${names}, so its fields are left out from there on`);
    entries.splice(n);
  }

  const lines = parseLines();
  const jobs = findEntries('jobs.json', 'jobList');
  const reports = findEntries('status.json', 'steps', 'jobs');
  const planned = jobs?.length;
  cutOtherSteps('status.json', reports, 'STATUS', lines);
  cutOtherSteps('jobs.json', jobs, 'STATUS', lines);
  cutOtherSteps('jobs.json', jobs, 'status.json', reports);

  const steps: Step[] = [];
  const count = Math.max(lines?.length ?? 0, jobs?.length ?? 0, reports?.length ?? 0);
  for (let n = 0; n < count; n++) steps.push(toStep(lines?.[n], jobs?.[n], reports?.[n]));
  const [head, tail] = [files.text('ERROR', 'first'), files.text('ERROR', 'last')];
  const error = head === undefined ? undefined : parseErrorReport(head, tail ?? head, mask);
  if (error) markFailedStep(steps, error);
  return {
    steps,
    started: lines !== undefined || steps.some(({ status }) => status !== 'Waiting'),
    listed: Boolean(jobs ?? reports) && !problems.some(({ code }) => code === 'steps-differ'),
    planned,
    idsDiffer: runIds.size > 1,
    hasOk: files.has('OK'),
    error,
    mask,
    problems,
  };
}
