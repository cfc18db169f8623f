// Parquet keeps levels and dictionary indices as runs. Each starts with a number whose lowest bit tells its kind: one
// value repeated, or groups of eight values that are packed bit by bit.

type Integers = Uint8Array | Int32Array;

/** Fills `into` from `done` up to `end` with values of `width` bits that start at the byte `at`, lowest bit first. */
function unpackBits(data: Uint8Array, at: number, width: number, into: Integers, done: number, end: number): void {
  const mask = -1 >>> (32 - width);
  for (let shift = 0; done < end; done++) {
    let value = data[at] >>> shift;
    for (let got = 8 - shift, next = at + 1; got < width; got += 8, next++) value |= data[next] << got;
    into[done] = value & mask;
    at += (shift + width) >>> 3;
    shift = (shift + width) & 7;
  }
}

/** Fills `into` from runs of values of `width` bits. Whatever length a run claims, no more work is done than that. */
export function decodeRuns<T extends Integers>(data: Uint8Array, width: number, into: T): T {
  if (!(width <= 32)) throw new Error('a page has an impossible bit width');
  if (!width) return into;
  let at = 0;
  const takeBytes = (count: number) => {
    if (at + count > data.length) throw new Error('a page has fewer values than rows');
    at += count;
    return at - count;
  };
  for (let done = 0; done < into.length;) {
    let header = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 128) {
      if (scale > 2 ** 32) throw new Error('a run has an impossible length');
      byte = data[takeBytes(1)];
      header += scale * (byte & 0x7f);
    }
    const isPacked = header % 2 === 1;
    const end = Math.min(into.length, done + (isPacked ? 8 : 1) * Math.floor(header / 2));
    if (isPacked) unpackBits(data, takeBytes(Math.ceil(((end - done) * width) / 8)), width, into, done, end);
    else {
      let value = 0;
      for (let got = 0; got < width; got += 8) value |= data[takeBytes(1)] << got;
      into.fill(value, done, end);
    }
    done = end;
  }
  return into;
}
