import { DataError } from '../../base/errors.js';
import { withFile } from '../../io/file-source.js';
import { indexArrays } from '../arrays/index.js';
import { Catalog } from './catalog.js';
import { applyClock, clockOf, dropSuperseded, toStartTime } from './clock.js';
import { metaOfKey } from './keys.js';
import { NamedArrays } from './named-arrays.js';
import { type CaseSource, strided, toRestartLink, type Warn } from './step-source.js';

function withArrays<T>(path: string, use: (arrays: NamedArrays) => T): Promise<T> {
  return withFile(path, (source) => use(new NamedArrays(indexArrays(source))));
}

/** Opens OPM's column-wise summary file, which is header and data in one. */
export function openEsmry(path: string, warn: Warn): Promise<CaseSource> {
  return withArrays(path, (opened) => {
    const keys = opened.texts('KEYCHECK');
    const units = opened.texts('UNITS', keys.length);
    const catalog = new Catalog(keys, (column) => metaOfKey(keys[column], units[column]));
    const startDate = opened.integers('START');
    const clock = clockOf(
      catalog,
      toStartTime(startDate, 1000 * (startDate.at(5) ?? 0) + (startDate.at(6) ?? 0), path),
      path,
    );
    const flags = Uint8Array.from(opened.integers('RSTEP'), (flag) => (flag ? 1 : 0));
    const reports = flags.includes(1) ? flags : undefined;
    const steps = flags.length;
    if (!steps) throw new DataError('truncated', 'it holds no steps', { path });

    const decode = (arrays: NamedArrays, columns: readonly number[]) => {
      const all = [...clock.columns, ...columns];
      // The simulator rewrites the file as it runs, so it may have gained steps since it was opened.
      const stored = arrays.find('RSTEP')?.count ?? 0;
      if (stored < steps) throw new DataError('changed', 'the file was rewritten while it was being read', { path });
      const vectors = all.map((column) => arrays.floats(`V${column}`, stored));
      const values = new Float32Array(all.length * steps);
      vectors.forEach((vector, n) => values.set(vector.subarray(0, steps), n * steps));
      const matrix = { values, stepOffsets: strided(steps, 1), columnOffsets: strided(all.length, steps), reports };
      return dropSuperseded(applyClock(matrix, clock, path), path, warn);
    };

    const { times } = decode(opened, []);
    const restartStep = opened.find('RSTNUM') ? opened.integers('RSTNUM')[0] : 0;
    const restart = toRestartLink(opened.joinedText('RESTART'), restartStep);
    return {
      path,
      catalog,
      restart,
      origin: clock.start,
      start: restart ? times[0] : clock.start,
      end: times[times.length - 1],
      cut: undefined,
      read: (columns) => withArrays(path, (arrays) => decode(arrays, columns)),
    };
  });
}
