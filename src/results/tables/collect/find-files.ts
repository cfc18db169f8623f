import { basename, dirname, extname, join, relative } from 'node:path';
import { badOption, type Call, type Subject } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { sideBySide, workAhead } from '../../../base/side-by-side.js';
import { kindOfPathAsync } from '../../../io/folder.js';
import { expandGlobAsync } from '../../../io/glob.js';
import { flattenDocument, isRecord, parseYaml } from '../../../io/text/documents.js';
import { loadTextAsync } from '../../../io/text/load.js';
import { warnAbout } from '../../../io/text/messages.js';
import { withIndex } from '../../../realization/member.js';
import { type Table, tableOf } from '../../../table/column.js';
import { tableOfRows } from '../../../table/from-rows.js';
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
  const candidates = [`.${name}.yml`, `${name}.yml`, `.${name}.yaml`, `${name}.yaml`];
  const paths = candidates.map((candidate) => join(dirname(file), candidate));
  const kinds = await Promise.all(paths.map((candidate) => kindOfPathAsync(candidate, call)));
  const path = paths.find((_, n) => kinds[n] === 'file');
  if (!path) return [];
  const warn = warnAbout({ ...subject, path }, call);
  const text = await loadTextAsync(path, call, {}, warn);
  const document = (await parseYaml(text, path)) ?? {};
  if (!isRecord(document)) throw new DataError('bad-yaml', 'it must hold names and values', { path });
  return flattenDocument(document, '--', 'whole').filter(([key]) => {
    if (!RESERVED.test(key)) return true;
    warn('repeated-name', `${key} is left out, since a column has that name`);
    return false;
  });
}

function checkMetadata(metadata: object, call: Call): void {
  for (const [name, value] of Object.entries(metadata)) {
    if (RESERVED.test(name)) throw badOption(call, `metadata cannot replace the column ${name}`);
    if (!['string', 'number', 'boolean'].includes(typeof value)) {
      throw badOption(call, `metadata.${name} must be a string, a number or a boolean`);
    }
  }
}

/**
 * A row for each file that matches a glob in a runpath. A name such as `top--depth.gri` is also split into `COMP1`,
 * `COMP2`... A realization without a match gets a diagnostic; whether none at all is an error is left to the caller.
 */
export async function findFiles(
  runs: readonly (Subject & { realization: number; iens?: number | undefined; path: string })[],
  globs: readonly string[],
  { metadata = {}, metaYaml }: FileColumnOptions,
  call: Call,
): Promise<Table> {
  checkMetadata(metadata, call);
  const found: { realization: number; file: string; local: string }[] = [];
  const [components, fields] = [new FieldColumns(), new FieldColumns()];
  call.expect(runs.length);
  const search = async (run: (typeof runs)[number], own: Call) => {
    const match = (glob: string) => expandGlobAsync(withIndex(glob, run), own, 'file', run.path);
    const files = await own.attempt(run, async () => new Set((await Promise.all(globs.map(match))).flat()));
    if (files?.size === 0) own.warn(run, 'missing-file', `${run.path}: no file matches ${globs.join(' or ')}`);
    const describe = async (file: string, inner: Call) => {
      const sidecar = metaYaml ? await inner.attempt(run, () => loadSidecar(file, run, inner)) : undefined;
      return { realization: run.realization, file, local: relative(run.path, file), sidecar };
    };
    return sideBySide([...(files ?? [])], own, describe, 4);
  };
  for await (const files of workAhead(runs, call, search)) {
    for (const { sidecar, ...one } of files) {
      const row = found.push(one) - 1;
      const parts = basename(one.file, extname(one.file)).split('--');
      if (parts.length > 1) parts.forEach((part, n) => components.set(`COMP${n + 1}`, row, part));
      for (const [name, value] of [...(sidecar ?? []), ...Object.entries(metadata)]) fields.set(name, row, value);
    }
    call.advance();
  }
  const { columns } = tableOfRows(found, {
    REAL: ['int', ({ realization }) => realization],
    FULLPATH: ['text', ({ file }) => file],
    FILETYPE: ['text', ({ file }) => extname(file).slice(1) || basename(file)],
    LOCALPATH: ['text', ({ local }) => local],
    BASENAME: ['text', ({ file }) => basename(file)],
  });
  return tableOf([...columns, ...components.toColumns(found.length), ...fields.toColumns(found.length)]);
}
