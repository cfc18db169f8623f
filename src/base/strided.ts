/** Offsets `0, stride, 2 × stride…` */
export function strided(count: number, stride: number): Int32Array {
  const offsets = new Int32Array(count);
  for (let n = 0; n < count; n++) offsets[n] = n * stride;
  return offsets;
}
