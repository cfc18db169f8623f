import { DataError, messageOf } from '../../base/errors.js';
import { bytesOf } from './bits.js';

/** Gives exactly `size` bytes, or throws. */
export type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

/** LZ4 cannot expand by more than this. */
const LZ4_RATIO = 256;

async function loadLz4Block(): Promise<Decompress> {
  const { uncompressSync } = await import('lz4-napi');
  return (bytes, size) => {
    if (size > LZ4_RATIO * bytes.length) throw new Error('a compressed block states an impossible size');
    return uncompressSync(Buffer.concat([bytesOf(Uint32Array.of(size)), bytes]));
  };
}

const LOADERS = {
  async SNAPPY() {
    const { snappyUncompress } = await import('hyparquet/src/snappy.js');
    return (bytes, size) => {
      const output = new Uint8Array(size);
      snappyUncompress(bytes, output);
      return output;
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
  async LZ4_FRAME() {
    const { decompressFrameSync } = await import('lz4-napi');
    return (bytes) => decompressFrameSync(bytesOf(bytes));
  },
  LZ4_RAW: loadLz4Block,
  /** Parquet's older LZ4: blocks that follow their two sizes, as Hadoop wrote them, or else one bare block. */
  async LZ4() {
    const decompress = await loadLz4Block();
    return (bytes, size) => {
      const input = bytesOf(bytes);
      const blocks: [Uint8Array, number][] = [];
      let at = 0;
      while (at + 8 <= input.length) {
        const plainBytes = input.readUInt32BE(at);
        const packedBytes = input.readUInt32BE(at + 4);
        const end = at + 8 + packedBytes;
        blocks.push([input.subarray(at + 8, end), plainBytes]);
        at = end;
      }
      return at === input.length ? Buffer.concat(blocks.map((block) => decompress(...block))) : decompress(bytes, size);
    };
  },
} satisfies Record<string, () => Promise<Decompress>>;

/** The named codecs. One that is unknown or cannot be loaded throws only when it is used. */
export async function loadCodecs(
  names: Iterable<string>,
): Promise<(name: string, bytes: Uint8Array, size: number, path: string) => Uint8Array> {
  const loaded = new Map<string, Decompress | string>();
  for (const name of new Set(names)) {
    if (Object.hasOwn(LOADERS, name)) loaded.set(name, await LOADERS[name as keyof typeof LOADERS]().catch(messageOf));
  }
  return (name, bytes, size, path) => {
    const codec = loaded.get(name) ?? 'it is not supported';
    if (typeof codec === 'string') {
      throw new DataError('unsupported', `its ${name} compression cannot be read: ${codec}`, { path });
    }
    if (size < 0) throw new Error('a compressed block states a negative size');
    const output = size ? codec(bytes, size) : new Uint8Array(0);
    if (output.length !== size) throw new Error(`a compressed block gives ${output.length} bytes instead of ${size}`);
    return output;
  };
}

export type Codecs = Awaited<ReturnType<typeof loadCodecs>>;
