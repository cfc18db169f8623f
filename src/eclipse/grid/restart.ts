import type { Call } from '../../base/call.js';
import { DataError, FmuError } from '../../base/errors.js';
import { InputFile } from '../../io/input-file.js';
import { type ArrayFile, scanFile, type ScannedFile } from '../arrays/array-file.js';
import { type ArrayHeader, describeArray, truncated } from '../arrays/headers.js';
import { type Arrays, fitsGrid, mainGridArrays, propertyArrays, readRunHead, type RunHead } from './sections.js';

/** The main grid's solution at one report step. */
export interface Report {
  readonly file: ArrayFile;
  readonly head: RunHead;
  readonly properties: Arrays;
}

/** The whole reports of a case, in file order, and why there are no more. */
export interface Restart {
  readonly reports: Report[];
  readonly faults: FmuError[];
}

const BEGINS_REPORT = ['SEQNUM', 'INTEHEAD', 'STARTSOL'];

/** A unified file starts each report with SEQNUM. A file of one report may have none. */
function splitReports(headers: readonly ArrayHeader[]): ArrayHeader[][] {
  const groups: ArrayHeader[][] = [];
  for (const header of headers) {
    if (header.name === 'SEQNUM' || !groups.length) groups.push([]);
    groups[groups.length - 1].push(header);
  }
  // tNavigator writes a header of its own before the first report.
  const isPreamble = groups.length > 1 && !groups[0].some(({ name }) => BEGINS_REPORT.includes(name));
  return isPreamble ? groups.slice(1) : groups;
}

/** One report, or nothing if its solution is not whole. */
function readReport({ file, index }: ScannedFile, group: ArrayHeader[], isBracketed: boolean): Report | undefined {
  const arrays = mainGridArrays(group);
  if (isBracketed ? !arrays.has('ENDSOL') : !arrays.has('INTEHEAD')) return undefined;
  const head = readRunHead(index, arrays);
  if (Number.isNaN(head.time)) {
    const fault = `the report from ${describeArray(group[0])} has no valid date`;
    throw new DataError('corrupt', fault, { path: file.path });
  }
  const start = arrays.get('STARTSOL')?.offset ?? 0;
  const properties = propertyArrays(new Map([...arrays].filter(([, { offset }]) => offset >= start)));
  // Without STARTSOL and ENDSOL, only its cell values show that a report got past its headers.
  if (!isBracketed && ![...properties.values()].some((header) => fitsGrid(header, head))) return undefined;
  return { file, head, properties };
}

function addReports(scanned: ScannedFile, { reports, faults }: Restart): void {
  const { index } = scanned;
  const groups = splitReports(index.headers);
  const isBracketed = index.headers.some(({ name }) => name === 'STARTSOL');
  if (index.damage) faults.push(index.damage);
  else if (!groups.length) faults.push(truncated(index.path, 'it is empty'));

  for (const group of groups) {
    const isAtDamage = index.damage !== undefined && group === groups.at(-1);
    if (isAtDamage && !isBracketed) break;
    try {
      const report = readReport(scanned, group, isBracketed);
      if (report) reports.push(report);
      else if (!isAtDamage)
        faults.push(truncated(index.path, `the report from ${describeArray(group[0])} is not whole`));
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      faults.push(error);
    }
  }
}

/** Reads the headers of a unified restart file, or of one file for each report. A bad file costs only its own. */
export async function loadRestart(paths: readonly string[], call: Call): Promise<Restart> {
  const restart: Restart = { reports: [], faults: [] };
  for (const path of paths) {
    try {
      addReports(await scanFile(new InputFile(path, { mayGrow: true }), call, ['INTEHEAD']), restart);
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
      restart.faults.push(error);
    }
  }
  return restart;
}

/** In the order of the phases' bits. */
export const SATURATIONS = ['SOIL', 'SWAT', 'SGAS'];

/**
 * The saturations that the one called `name` is 1 minus, if the run has its phase and the report holds all the others.
 * `phases` is the INIT file's, for reports that do not say. Where neither does, three phases are assumed.
 */
export function otherSaturations(name: string, { head, properties }: Report, phases = 7): ArrayHeader[] | undefined {
  const present = SATURATIONS.filter((_, bit) => (head.phases ?? phases) & (1 << bit));
  if (!present.includes(name) || present.some((other) => other !== name && !properties.has(other))) return undefined;
  const others = [...SATURATIONS, properties.has('SSOL') ? 'SSOL' : 'SSOLVENT']
    .filter((other) => other !== name)
    .flatMap((other) => properties.get(other) ?? []);
  return others.length ? others : undefined;
}
