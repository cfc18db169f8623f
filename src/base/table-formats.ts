import { extname } from 'node:path';
import { UsageError } from './errors.js';

/** A format that tables are written in. */
export type TableFormat = 'csv' | 'json' | 'arrow' | 'parquet' | 'xlsx';

const FORMATS = new Map<string, TableFormat>([
  ['.csv', 'csv'],
  ['.json', 'json'],
  ['.arrow', 'arrow'],
  ['.feather', 'arrow'],
  ['.parquet', 'parquet'],
  ['.xlsx', 'xlsx'],
]);

/** The format that a file's extension stands for, or a `UsageError`, which names the `others` that the caller can write too. */
export function formatOfPath(path: string, others: readonly string[] = []): TableFormat {
  const format = FORMATS.get(extname(path).toLowerCase());
  if (format) return format;
  const known = [...others, ...FORMATS.keys()].join(', ');
  throw new UsageError('unknown-format', `the extension chooses the format, and must be one of ${known}`, { path });
}
