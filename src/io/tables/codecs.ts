import { DataError, messageOf } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import type { Decoding } from './stored.js';
import { createTextDecoder } from './values.js';

type Decompress = (bytes: Buffer, size: number) => Uint8Array;

/** Neither LZ4 nor Snappy can expand by more than this. Their native code takes whatever memory a block asks for. */
const MOST_RATIO = 256;

function checkBlockSize(size: number, bytes: Buffer): void {
  if (!(size <= MOST_RATIO * bytes.length)) throw new Error('a compressed block states an impossible size');
}

async function loadLz4Block(): Promise<Decompress> {
  const { uncompressSync } = await import('lz4-napi');
  return (bytes, size) => {
    checkBlockSize(size, bytes);
    return uncompressSync(Buffer.concat([new Uint8Array(Uint32Array.of(size).buffer), bytes]));
  };
}

const LOADERS: Record<string, () => Promise<Decompress>> = {
  async SNAPPY() {
    const { uncompressSync } = await import('snappy');
    return (bytes) => {
      // A block starts with its size, in groups of seven bits.
      const groups = bytes.subarray(0, bytes.findIndex((byte) => byte < 128) + 1);
      const size = groups.reduceRight((sum, byte) => 128 * sum + (byte & 127), 0);
      checkBlockSize(size, bytes);
      return uncompressSync(bytes, { asBuffer: true }) as Buffer;
    };
  },
  async GZIP() {
    const { gunzipSync } = await import('node:zlib');
    return (bytes, size) => gunzipSync(bytes, { maxOutputLength: size });
  },
  async BROTLI() {
    const { brotliDecompressSync } = await import('node:zlib');
    return (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size });
  },
  async ZSTD() {
    const { decompress } = await import('fzstd');
    return (bytes) => decompress(bytes);
  },
  LZ4_FRAME: async () => (await import('lz4-napi')).decompressFrameSync,
  LZ4_RAW: loadLz4Block,
  /** Parquet's older LZ4: blocks that follow their two sizes, as Hadoop wrote them, or else one bare block. */
  async LZ4() {
    const decompress = await loadLz4Block();
    return (bytes, size) => {
      const blocks: [Buffer, number][] = [];
      let at = 0;
      while (at + 8 <= bytes.length) {
        const end = at + 8 + bytes.readUInt32BE(at + 4);
        blocks.push([bytes.subarray(at + 8, end), bytes.readUInt32BE(at)]);
        at = end;
      }
      return at === bytes.length ? Buffer.concat(blocks.map((block) => decompress(...block))) : decompress(bytes, size);
    };
  },
};

/** Each codec, or why it could not be loaded. That matters only if it is used. */
type Codecs = ReadonlyMap<string, Decompress | string>;

export async function loadCodecs(names: readonly string[]): Promise<Codecs> {
  const codecs = new Map<string, Decompress | string>();
  for (const name of names.filter((one) => Object.hasOwn(LOADERS, one))) {
    codecs.set(name, await LOADERS[name]().catch(messageOf));
  }
  return codecs;
}

/** Starts a read of `path`, whose columns take `spent` bytes apart from their texts. */
export function startDecoding(path: string, codecs: Codecs, spent: number): Decoding {
  const checkSize = (bytes: number) => checkLimit('resultBytes', bytes, 'the size of the table in bytes', { path });
  checkSize(spent);
  return {
    decodeText: createTextDecoder((bytes) => {
      spent += bytes;
      checkSize(spent);
    }),
    decompress(name, bytes, size) {
      const codec = codecs.get(name) ?? 'it is not supported';
      if (typeof codec === 'string') {
        throw new DataError('unsupported', `its ${name} compression cannot be read: ${codec}`, { path });
      }
      if (!(size >= 0)) throw new Error('a compressed block states a negative size');
      checkSize(size);
      const output = size ? codec(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), size) : new Uint8Array(0);
      if (output.length !== size) throw new Error(`a compressed block gives ${output.length} bytes instead of ${size}`);
      return output;
    },
  };
}
