import { createRequire } from 'node:module';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type * as Zstd from 'fzstd';
import type * as Lz4 from 'lz4-napi';
import type * as Snappy from 'snappy';
import { DataError, messageOf } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { remember } from '../../base/remember.js';

/** A codec is loaded at its first use, so a native one that was built for another machine costs only its own files. */
const load = remember((name: string): unknown => {
  try {
    return createRequire(import.meta.url)(name);
  } catch (error) {
    throw new DataError('unsupported', `its compression needs ${name}, which did not load: ${messageOf(error)}`);
  }
});

/** Neither LZ4 nor Snappy can expand by more than 256 times. Their native code takes whatever memory a block asks for. */
function checkBlockSize(size: number, bytes: Buffer): void {
  if (!(size <= 256 * bytes.length)) throw new Error('a compressed block states an impossible size');
}

const CODECS: Record<string, (bytes: Buffer, size: number) => Uint8Array> = {
  GZIP: (bytes, size) => gunzipSync(bytes, { maxOutputLength: size }),
  BROTLI: (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size }),
  ZSTD: (bytes) => (load('fzstd') as typeof Zstd).decompress(bytes),
  SNAPPY(bytes) {
    // A block starts with its size, in groups of seven bits.
    const groups = bytes.subarray(0, bytes.findIndex((byte) => byte < 128) + 1);
    const size = groups.reduceRight((sum, byte) => 128 * sum + (byte & 127), 0);
    checkBlockSize(size, bytes);
    return (load('snappy') as typeof Snappy).uncompressSync(bytes, { asBuffer: true }) as Buffer;
  },
  LZ4_FRAME: (bytes) => (load('lz4-napi') as typeof Lz4).decompressFrameSync(bytes),
  LZ4_RAW(bytes, size) {
    checkBlockSize(size, bytes);
    const withSize = Buffer.concat([new Uint8Array(Uint32Array.of(size).buffer), bytes]);
    return (load('lz4-napi') as typeof Lz4).uncompressSync(withSize);
  },
  /** Parquet's older LZ4: blocks that follow their two sizes, as Hadoop wrote them, or else one bare block. */
  LZ4(bytes, size) {
    const blocks: [Buffer, number][] = [];
    let at = 0;
    while (at + 8 <= bytes.length) {
      const end = at + 8 + bytes.readUInt32BE(at + 4);
      blocks.push([bytes.subarray(at + 8, end), bytes.readUInt32BE(at)]);
      at = end;
    }
    if (at !== bytes.length) return CODECS.LZ4_RAW(bytes, size);
    return Buffer.concat(blocks.map((block) => CODECS.LZ4_RAW(...block)));
  },
};

/** Gives exactly `size` bytes, or throws. */
export function decompress(codec: string, bytes: Uint8Array, size: number): Uint8Array {
  if (!Object.hasOwn(CODECS, codec)) throw new DataError('unsupported', `its ${codec} compression cannot be read`);
  if (!(size >= 0)) throw new Error('a compressed block states a negative size');
  checkLimit('resultBytes', size, 'the size of the table in bytes');
  if (!size) return new Uint8Array(0);
  const output = CODECS[codec](Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), size);
  if (output.length !== size) throw new Error(`a compressed block gives ${output.length} bytes instead of ${size}`);
  return output;
}
