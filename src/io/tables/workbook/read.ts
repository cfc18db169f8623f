import AdmZip from 'adm-zip';
import { readSheet } from 'read-excel-file/node';
import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { checkLimit } from '../../../base/limits.js';
import { checkHeapRoom } from '../../../base/memory.js';
import { chooseColumns, matchNames } from '../../../table/choose-columns.js';
import { getColumn, tableOf, textColumn, type Value } from '../../../table/column.js';
import { toText, toUniformColumn } from '../../../table/from-rows.js';
import { InputFile, type OpenFile } from '../../input-file.js';
import { parseCsvTable } from '../../text/csv.js';
import type { CsvReadOptions } from '../../text/options.js';
import { decodeFile } from '../read.js';
import { cutShort } from '../stored.js';
import { formatCsv } from '../text.js';

const END_OF_ZIP = 'PK\x05\x06';

/** A workbook is a zip file, and read-excel-file heeds neither the sizes nor the checksums of its parts. */
function checkZip(bytes: Buffer): void {
  if (bytes.toString('latin1', 0, 2) !== 'PK') {
    throw new DataError('unknown-format', 'it is not an .xlsx workbook, or has a password; save it again as .xlsx');
  }
  if (!bytes.includes(END_OF_ZIP)) throw cutShort();
  const parts = new AdmZip(bytes).getEntries();
  checkHeapRoom(3 * parts.reduce((sum, { header }) => sum + header.size, 0), 'the workbook');
  for (const part of parts) part.getData();
}

/** A time is stored as a fraction of a day, and the library rounds that down: 07:00 may come as 06:59:59.999. */
function mendTime(cell: Value): Value {
  return cell instanceof Date && (cell.getTime() + 1) % 1000 === 0 ? new Date(cell.getTime() + 1) : cell;
}

/** The cells of each column, by its name in the first row that is not empty. */
async function loadSheet(file: OpenFile) {
  const bytes = await file.read();
  checkZip(bytes);
  const sheet: Value[][] = await readSheet(bytes, { trim: false });
  const start = sheet.findIndex((row) => row.some((cell) => cell !== null));
  const [header = [], ...rows] = sheet.slice(Math.max(0, start));
  const cellsByName = new Map<string, Value[]>();
  for (const [n, title] of header.entries()) {
    const name = toText(title)?.trim() ?? '';
    const cells = rows.map((row) => mendTime(row[n] ?? null));
    if (!name && cells.every((cell) => cell === null)) continue;
    if (!name) throw new DataError('no-header', `column ${n + 1} has no name in the first row of its first sheet`);
    if (cellsByName.has(name)) throw new DataError('duplicate-column', `it has two columns named "${name}"`);
    cellsByName.set(name, cells);
  }
  return { cellsByName, numRows: rows.length };
}

/** The first sheet. Formulas give the values that were last saved with them. */
export async function loadWorkbookTable(path: string, options: CsvReadOptions, call: Call) {
  const { cellsByName, numRows } = await decodeFile(new InputFile(path), call, loadSheet);
  const cellsOf = (name: string) => cellsByName.get(name) ?? [];
  const names = [...cellsByName.keys()];
  const wanted = chooseColumns(names, options);
  checkLimit('resultBytes', 8 * numRows * wanted.length, 'the size of the table in bytes', { path });
  const declared = new Set(Object.keys(options.types ?? {}).flatMap((pattern) => matchNames(pattern, names)));
  const uniform = wanted.map((name) => (declared.has(name) ? undefined : toUniformColumn(name, cellsOf(name))));
  // The other columns are typed as in a CSV file, so that "n/a" among numbers is missing. With an index, no row is blank.
  const texts = wanted.filter((_, n) => !uniform[n]).map((name) => textColumn(name, cellsOf(name).map(toText)));
  const labels = Array.from({ length: numRows }, (_, row) => `row ${row}`);
  const index = textColumn('row of the sheet', labels);
  const asCsv = { ...options, columns: undefined, delimiter: ',' };
  const typed = texts.length
    ? parseCsvTable(formatCsv(tableOf([index, ...texts]), false), path, asCsv, call)
    : tableOf([]);
  return { table: { columns: wanted.map((name, n) => uniform[n] ?? getColumn(typed, name)), numRows }, names };
}
