import { basename, dirname, extname, join, relative } from 'node:path';
import type { Call, Subject } from '../../base/call.js';
import { DataError, UsageError } from '../../base/errors.js';
import { kindOfPath } from '../../io/folder.js';
import { expandGlob } from '../../io/glob.js';
import { flattenDocument, isRecord, parseYaml } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import { warnAbout } from '../../io/text/messages.js';
import { intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { FieldColumns } from './fields.js';

/** What `findFiles` adds to each file's row. */
export interface FileColumnOptions {
  /** Columns with one value for all the files found. They win over the sidecar's fields. */
  metadata?: Record<string, string | number | boolean> | undefined;
  /** Add the fields of `.<file>.yml` or `<file>.yml` (or `.yaml`), with nested names joined by `--`. */
  metaYaml?: boolean | undefined;
}

const RESERVED = /^(ENSEMBLE|REAL|FULLPATH|FILETYPE|LOCALPATH|BASENAME|COMP\d+)$/;

async function loadSidecar(file: string, subject: Subject, call: Call): Promise<[string, unknown][]> {
  const name = basename(file);
  const path = [`.${name}.yml`, `${name}.yml`, `.${name}.yaml`, `${name}.yaml`]
    .map((candidate) => join(dirname(file), candidate))
    .find((candidate) => kindOfPath(candidate) === 'file');
  if (!path) return [];
  const warn = warnAbout({ ...subject, path }, call);
  const document = (await parseYaml(loadText(path, {}, warn), path)) ?? {};
  if (!isRecord(document)) throw new DataError('bad-yaml', 'it must hold names and values', { path });
  return flattenDocument(document, '--', 'whole').filter(([key]) => {
    if (!RESERVED.test(key)) return true;
    warn('repeated-name', `${key} is left out, since a column has that name`);
    return false;
  });
}

function checkMetadata(metadata: object, call: Call): void {
  for (const [name, value] of Object.entries(metadata)) {
    if (RESERVED.test(name))
      throw new UsageError('bad-option', `${call.name}: metadata cannot replace the column ${name}.`);
    if (!['string', 'number', 'boolean'].includes(typeof value)) {
      throw new UsageError('bad-option', `${call.name}: metadata.${name} must be a string, a number or a boolean.`);
    }
  }
}

/**
 * A row for each file that matches a glob in a runpath. A name such as `top--depth.gri` is also split into `COMP1`,
 * `COMP2`... A realization without a match gets a diagnostic; whether none at all is an error is left to the caller.
 */
export async function findFiles(
  runs: readonly (Subject & { realization: number; path: string })[],
  globs: readonly string[],
  { metadata = {}, metaYaml }: FileColumnOptions,
  call: Call,
): Promise<Table> {
  checkMetadata(metadata, call);
  const found: { realization: number; file: string; local: string }[] = [];
  const [components, fields] = [new FieldColumns(), new FieldColumns()];
  call.expect(runs.length);
  for (const run of runs) {
    const files = await call.attempt(run, () => new Set(globs.flatMap((glob) => expandGlob(glob, 'file', run.path))));
    if (files?.size === 0) call.warn(run, 'missing-file', `${run.path}: no file matches ${globs.join(' or ')}`);
    for (const file of files ?? []) {
      const row = found.push({ realization: run.realization, file, local: relative(run.path, file) }) - 1;
      const parts = basename(file, extname(file)).split('--');
      if (parts.length > 1) parts.forEach((part, n) => components.set(`COMP${n + 1}`, row, part));
      const sidecar = metaYaml ? await call.attempt(run, () => loadSidecar(file, run, call)) : undefined;
      for (const [name, value] of [...(sidecar ?? []), ...Object.entries(metadata)]) fields.set(name, row, value);
    }
    call.advance();
  }
  const column = (name: string, pick: (row: (typeof found)[number]) => string) => textColumn(name, found.map(pick));
  return tableOf([
    intColumn(
      'REAL',
      found.map(({ realization }) => realization),
    ),
    column('FULLPATH', ({ file }) => file),
    column('FILETYPE', ({ file }) => extname(file).slice(1) || basename(file)),
    column('LOCALPATH', ({ local }) => local),
    column('BASENAME', ({ file }) => basename(file)),
    ...components.toColumns(found.length),
    ...fields.toColumns(found.length),
  ]);
}
