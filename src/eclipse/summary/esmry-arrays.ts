// An ESMRY file has a few arrays that describe it, and then one for each vector: V0, V1 and so on.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import type { DiskFile } from '../../io/disk/disk-file.js';
import { settle } from '../../io/disk/settle.js';
import { isBinary, readBinaryHeader } from '../arrays/binary.js';
import { loadArrayLayout, toArrayIndex } from '../arrays/index.js';
import type { ArrayHeader } from '../arrays/types.js';
import { NamedArrays } from './named-arrays.js';

/** More arrays than any simulator puts before V0. */
const MOST_LEADING = 32;

/** The headers up to V0, if the rest of the file is just large enough for the other vectors. */
function scanHead(file: DiskFile): ArrayHeader[] | undefined {
  if (!isBinary(file)) return undefined;
  const headers = [readBinaryHeader(file, 0)];
  let last = headers[0];
  while (last.name !== 'V0' && headers.length < MOST_LEADING) {
    last = readBinaryHeader(file, last.end);
    headers.push(last);
  }
  const vectors = headers.find(({ name }) => name === 'KEYCHECK')?.count ?? 0;
  return last.name === 'V0' && file.size === last.offset + vectors * (last.end - last.offset) ? headers : undefined;
}

/** The vectors' arrays are of one size, so their places are known. Undefined for a file where they are not. */
async function findByPlace(file: DiskFile, columns: readonly number[], call: Call) {
  const head = await settle(call, () => scanHead(file));
  const first = head?.pop();
  if (!head || !first) return undefined;
  const length = first.end - first.offset;
  const places = columns.map((column) => ({ position: first.offset + column * length, length }));
  await file.fetch(places);
  const vectors: ArrayHeader[] = [];
  for (const { position } of places) {
    vectors.push(readBinaryHeader(file, position));
    if (vectors.length % 256 === 0) await call.pace();
  }
  return vectors.every(({ name }, n) => name === `V${columns[n]}`) ? [...head, ...vectors] : undefined;
}

/** The arrays that describe an ESMRY file, and those of some columns, which are fetched. */
export async function loadEsmryArrays(file: DiskFile, columns: readonly number[], call: Call): Promise<NamedArrays> {
  try {
    const headers = await findByPlace(file, columns, call);
    if (headers) return new NamedArrays(toArrayIndex(file, { headers, damage: undefined, marks: undefined }));
  } catch (error) {
    // The scan below names the damage.
    if (!(error instanceof DataError)) throw error;
  }
  await file.fetch([{ position: 0, length: file.size }]);
  return new NamedArrays(toArrayIndex(file, await loadArrayLayout(file, () => call.pace())));
}
