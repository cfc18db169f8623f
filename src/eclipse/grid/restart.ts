import { DataError } from '../../base/errors.js';
import { describeArray, truncated } from '../arrays/elements.js';
import { type Pace, scanFile, type ScannedFile } from '../arrays/scanned-file.js';
import type { ArrayHeader, ArrayIndex } from '../arrays/types.js';
import { type Arrays, mainGridArrays, propertyArrays, readRunHead, type RunHead } from './sections.js';

/** The main grid's solution at one report step. */
export interface Report {
  /** Its headers are this report's alone. */
  readonly file: ScannedFile;
  readonly head: RunHead;
  readonly properties: Arrays;
}

/** The whole reports of a case, in file order, and why there are no more. */
export interface Restart {
  readonly reports: Report[];
  readonly faults: DataError[];
}

/** A unified file starts each report with SEQNUM. A file of one report may have none. */
function splitReports(headers: readonly ArrayHeader[]): ArrayHeader[][] {
  const groups: ArrayHeader[][] = [];
  for (const header of headers) {
    if (header.name === 'SEQNUM' || !groups.length) groups.push([]);
    groups[groups.length - 1].push(header);
  }
  return groups;
}

function readReports(file: ScannedFile, index: ArrayIndex, { reports, faults }: Restart): void {
  const groups = splitReports(file.headers);
  const isBracketed = file.headers.some(({ name }) => name === 'STARTSOL');
  if (file.damage) faults.push(file.damage);
  else if (!groups.length) faults.push(truncated(index, 'it is empty'));

  for (const group of groups) {
    const arrays = mainGridArrays(group);
    const isAtDamage = file.damage !== undefined && group === groups.at(-1);
    if (isBracketed ? !arrays.has('ENDSOL') : isAtDamage || !arrays.has('PRESSURE')) {
      if (!isAtDamage) faults.push(truncated(index, `the report from ${describeArray(group[0])} has no ENDSOL`));
      continue;
    }
    try {
      const head = readRunHead(index, arrays);
      if (Number.isNaN(head.time)) {
        const fault = `the report from ${describeArray(group[0])} has no valid date`;
        throw new DataError('corrupt', fault, { path: file.path });
      }
      const start = arrays.get('STARTSOL')?.offset ?? 0;
      const properties = propertyArrays(new Map([...arrays].filter(([, { offset }]) => offset >= start)));
      reports.push({ file: { ...file, headers: [...properties.values()] }, head, properties });
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      faults.push(error);
    }
  }
}

/** Reads the headers of a unified restart file, or of one file for each report. */
export async function loadRestart(paths: readonly string[], pace: Pace): Promise<Restart> {
  const restart: Restart = { reports: [], faults: [] };
  for (const path of paths) {
    await scanFile(path, pace, (file, index) => readReports(file, index, restart));
    await pace();
  }
  return restart;
}

/**
 * The saturations that SOIL is 1 minus, if the run has oil and the report holds all its other phases.
 * `phases` is the INIT file's, for reports that do not say. Where neither does, three phases are assumed.
 */
export function otherSaturations({ head, properties }: Report, phases = 7): ArrayHeader[] | undefined {
  const present = head.phases ?? phases;
  const isAbsent = (phase: number, name: string) => present & phase && !properties.has(name);
  if (!(present & 1) || isAbsent(2, 'SWAT') || isAbsent(4, 'SGAS')) return undefined;
  const others = ['SWAT', 'SGAS', properties.has('SSOL') ? 'SSOL' : 'SSOLVENT'].flatMap(
    (name) => properties.get(name) ?? [],
  );
  return others.length ? others : undefined;
}
