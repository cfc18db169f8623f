// A plain writer of Eclipse files for tests. It shares nothing with the reader.

function inferType(values) {
  if (values instanceof Int32Array) return 'INTE';
  if (values instanceof Float32Array) return 'REAL';
  if (values instanceof Float64Array) return 'DOUB';
  if (values.length === 0) return 'MESS';
  if (typeof values[0] === 'boolean') return 'LOGI';
  if (typeof values[0] !== 'string') throw new Error('Give numbers as a typed array, or name their type.');
  const width = values.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 0);
  return width <= 8 ? 'CHAR' : `C${String(width).padStart(3, '0')}`;
}

function padded(text, width) {
  const bytes = Buffer.alloc(width, ' ');
  bytes.write(text);
  return bytes;
}

const textWidth = (type) => (type === 'CHAR' ? 8 : Number(type.slice(1)));

function chunks(values, length) {
  return Array.from({ length: Math.ceil(values.length / length) }, (_, n) =>
    values.slice(n * length, (n + 1) * length),
  );
}

function binaryElement(value, type) {
  if (type[0] === 'C') return padded(value, textWidth(type));
  const bytes = Buffer.alloc(type === 'DOUB' ? 8 : 4);
  if (type === 'DOUB') bytes.writeDoubleBE(value);
  else if (type === 'REAL') bytes.writeFloatBE(value);
  else bytes.writeInt32BE(value === true ? -1 : Number(value));
  return bytes;
}

function record(parts) {
  const body = Buffer.concat(parts);
  const marker = binaryElement(body.length, 'INTE');
  return Buffer.concat([marker, body, marker]);
}

function binaryArray(name, values, type) {
  const header = record([padded(name, 8), binaryElement(values.length, 'INTE'), Buffer.from(type)]);
  const blocks = chunks(values, type[0] === 'C' ? 105 : 1000);
  return [header, ...blocks.map((block) => record(block.map((value) => binaryElement(value, type))))];
}

/** Fortran's `0.12345678E+03`, with enough digits to read back exactly. A three-digit exponent has no letter. */
function fortran(value, digits, letter) {
  if (!Number.isFinite(value)) return String(value);
  const [mantissa, power] = Math.abs(value)
    .toExponential(digits - 1)
    .split('e');
  const exponent = value === 0 ? 0 : Number(power) + 1;
  const size = String(Math.abs(exponent)).padStart(2, '0');
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  return `${sign}0.${mantissa.replace('.', '')}${size.length > 2 ? '' : letter}${exponent < 0 ? '-' : '+'}${size}`;
}

function formattedElement(value, type) {
  if (type[0] === 'C') return ` '${padded(value, textWidth(type))}'`;
  if (type === 'REAL') return fortran(value, 9, 'E').padStart(18);
  if (type === 'DOUB') return fortran(value, 17, 'D').padStart(26);
  return type === 'LOGI' ? (value ? '  T' : '  F') : String(value).padStart(12);
}

function formattedArray(name, values, type) {
  const perLine = { INTE: 6, REAL: 4, DOUB: 3, LOGI: 25, CHAR: 7 }[type] ?? 1;
  const lines = chunks(values, type[0] === 'C' ? 105 : 1000)
    .flatMap((block) => chunks(block, perLine))
    .map((line) => line.map((value) => formattedElement(value, type)).join(''));
  const header = ` '${name.padEnd(8)}' ${String(values.length).padStart(11)} '${type}'`;
  return [Buffer.from(`${[header, ...lines].join('\n')}\n`)];
}

/**
 * A file of `[name, values, type?]` arrays. The type follows from the values: Int32Array, Float32Array, Float64Array,
 * booleans, strings (CHAR, or C0nn if one is wider than 8), or an empty list (MESS).
 */
export function encodeArrays(arrays, { formatted = false } = {}) {
  const encode = formatted ? formattedArray : binaryArray;
  return Buffer.concat(arrays.flatMap(([name, values, type = inferType(values)]) => encode(name, [...values], type)));
}
