import { gunzipSync } from 'node:zlib';
import { readSheet } from 'read-excel-file/node';
import type { Call, Subject } from '../../../base/call.js';
import { formatTime } from '../../../base/dates.js';
import { DataError } from '../../../base/errors.js';
import { checkLimit } from '../../../base/limits.js';
import { checkHeapRoom } from '../../../base/memory.js';
import { chooseColumns, matchNames } from '../../../table/choose-columns.js';
import { type Column, dateColumn, floatColumn, getColumn, tableOf, textColumn } from '../../../table/column.js';
import { openFile } from '../../input-file.js';
import { parseCsvTable } from '../../text/csv.js';
import type { CsvReadOptions } from '../../text/options.js';
import { toDamageError } from '../stored.js';
import { formatCsv } from '../text.js';
import { toNumbers } from '../values.js';

type SheetValue = string | number | boolean | Date | null;

const ZIP = { end: 'PK\x05\x06', entry: 'PK\x01\x02', deflated: 8 };
const GZIP_HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

/** A workbook is a zip file, and the library heeds neither the sizes nor the checksums of its parts. gzip has the same two. */
function checkZip(bytes: Buffer, path: string): void {
  if (bytes.toString('latin1', 0, 2) !== 'PK') {
    throw new DataError('unknown-format', 'it is not an .xlsx workbook, or has a password; save it again as .xlsx');
  }
  const end = bytes.lastIndexOf(ZIP.end, undefined, 'latin1');
  if (end < 0) throw new DataError('truncated', 'the end of the file is missing; it was cut short');
  let allBytes = 0;
  for (let at = bytes.readUInt32LE(end + 16); bytes.toString('latin1', at, at + 4) === ZIP.entry;) {
    const [packed, size, local] = [20, 24, 42].map((offset) => bytes.readUInt32LE(at + offset));
    allBytes += size;
    checkHeapRoom(3 * allBytes, path);
    const start = local + 30 + bytes.readUInt16LE(local + 26) + bytes.readUInt16LE(local + 28);
    const gzip = [
      GZIP_HEADER,
      bytes.subarray(start, start + packed),
      bytes.subarray(at + 16, at + 20),
      bytes.subarray(at + 24, at + 28),
    ];
    if (bytes.readUInt16LE(at + 10) === ZIP.deflated) gunzipSync(Buffer.concat(gzip), { maxOutputLength: size + 1 });
    at += 46 + bytes.readUInt16LE(at + 28) + bytes.readUInt16LE(at + 30) + bytes.readUInt16LE(at + 32);
  }
}

/** A time is stored as a fraction of a day, and the library rounds that down: 07:00 may come as 06:59:59.999. */
function toTime(date: Date): number {
  const time = date.getTime();
  return (time + 1) % 1000 ? time : time + 1;
}

/** A column whose cells are all of one kind. */
function toUniformColumn(name: string, cells: readonly SheetValue[]): Column | undefined {
  const isAll = (kind: string) => cells.every((cell) => cell === null || typeof cell === kind);
  if (isAll('number')) return floatColumn(name, toNumbers(cells as (number | null)[]));
  if (isAll('string')) return textColumn(name, cells as (string | null)[]);
  if (isAll('boolean')) return { name, type: 'boolean', values: cells as (boolean | null)[] };
  if (!isAll('object')) return undefined;
  return dateColumn(
    name,
    cells.map((cell) => (cell ? toTime(cell as Date) : NaN)),
  );
}

function toText(cell: SheetValue): string | null {
  return cell instanceof Date ? formatTime(toTime(cell)) : (cell?.toString() ?? null);
}

/** The first sheet, whose first row names the columns. Formulas give the values that were last saved with them. */
export async function loadWorkbookTable({ path }: Subject & { path: string }, options: CsvReadOptions, call: Call) {
  const bytes = await openFile(path, call, (file) => file.read());
  let sheet: SheetValue[][];
  try {
    checkZip(bytes, path);
    sheet = await readSheet(bytes, { trim: false });
  } catch (error) {
    throw toDamageError(error, path);
  }
  const [header = [], ...rows] = sheet.slice(
    Math.max(
      0,
      sheet.findIndex((row) => row.some((cell) => cell !== null)),
    ),
  );
  const cellsByName = new Map<string, SheetValue[]>();
  for (const [n, title] of header.entries()) {
    const name = toText(title)?.trim() ?? '';
    const cells = rows.map((row) => row[n] ?? null);
    if (!name && cells.every((cell) => cell === null)) continue;
    if (!name)
      throw new DataError('no-header', `column ${n + 1} has no name in the first row of its first sheet`, { path });
    if (cellsByName.has(name)) throw new DataError('duplicate-column', `it has two columns named "${name}"`, { path });
    cellsByName.set(name, cells);
  }
  const names = [...cellsByName.keys()];
  const wanted = chooseColumns(names, options);
  checkLimit('resultBytes', 8 * rows.length * wanted.length, 'the size of the table in bytes', { path });
  const declared = new Set(Object.keys(options.types ?? {}).flatMap((pattern) => matchNames(pattern, names)));
  const uniform = wanted.map((name) =>
    declared.has(name) ? undefined : toUniformColumn(name, cellsByName.get(name) ?? []),
  );
  // The other columns are typed as in a CSV file, so that "n/a" among numbers is missing. With an index, no row is blank.
  const others = wanted.filter((_, n) => !uniform[n]);
  const texts = others.map((name) => textColumn(name, (cellsByName.get(name) ?? []).map(toText)));
  const index = textColumn(
    'row of the sheet',
    rows.map((_, row) => `row ${row}`),
  );
  const asCsv = { ...options, columns: undefined, delimiter: ',' };
  const typed = others.length
    ? parseCsvTable(formatCsv(tableOf([index, ...texts]), false), path, asCsv, call)
    : tableOf([]);
  const columns = wanted.map((name, n) => uniform[n] ?? getColumn(typed, name));
  return { table: { columns, numRows: rows.length }, names };
}
