import { DataError } from '../../base/errors.js';
import { strided } from '../../base/strided.js';
import type { DiskFile } from '../../io/disk/disk-file.js';
import { loadArrayLayout, toArrayIndex } from '../arrays/index.js';
import type { Workspace } from './step-source.js';
import type { Scan } from './scan-steps.js';
import { endsInsideStep, unexpectedArray } from './unsmry-binary.js';

/** Reads `columns` at every whole step of a FUNSMRY or Annnn file. */
export async function scanFormattedSteps(
  source: DiskFile,
  width: number,
  columns: readonly number[],
  workspace: Workspace,
): Promise<Scan> {
  await source.fetch([{ position: 0, length: source.size }]);
  const index = toArrayIndex(source, await loadArrayLayout(source, () => workspace.pace()));
  const headers = index.headers.filter(({ name }) => ['SEQHDR', 'MINISTEP', 'PARAMS'].includes(name));
  const values = new Float32Array(columns.length * headers.filter(({ count }) => count === width).length);
  const reports: number[] = [];
  let { damage } = index;
  try {
    for (const [n, header] of headers.entries()) {
      if (header.name !== 'PARAMS') continue;
      if (header.count !== width || header.type !== 'REAL') throw unexpectedArray(source.name, header, width);
      const step = index.read(header) as Float32Array;
      const first = reports.length * columns.length;
      for (let place = 0; place < columns.length; place++) values[first + place] = step[columns[place]];
      reports.push(n + 1 === headers.length || headers[n + 1].name === 'SEQHDR' ? 1 : 0);
      await workspace.pace();
    }
    const last = headers.at(-1);
    if (last && last.name !== 'PARAMS') damage ??= endsInsideStep(source.name, last.name);
  } catch (error) {
    if (!(error instanceof DataError) || error.code === 'changed') throw error;
    damage = error;
  }
  return {
    values,
    stepOffsets: strided(reports.length, columns.length),
    columnOffsets: strided(columns.length, 1),
    reports: Uint8Array.from(reports),
    damage,
  };
}
