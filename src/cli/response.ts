// The flags that name a response: one number for each realization.
import { type Command, Option } from 'commander';
import { Frame, type ResponseSource, UsageError } from '../index.js';
import { addCalculateFlag, addMinusFlag, type CommonFlags, listed, repeated, toWhere } from './flags.js';
import type { Task } from './task.js';

export interface ResponseFlags extends CommonFlags {
  key?: string;
  date?: string;
  data?: string;
  volumes?: string;
  frame?: string;
  by?: string[];
  where?: string[];
}

/** The flags of a response that comes from a file. */
function addFileResponseFlags(command: Command): Command {
  const volumes = new Option('-v, --volumes <file>', 'a file of in-place volumes in each runpath');
  const frame = new Option('-q, --frame <file>', 'one table with REAL, such as npv and events write');
  return command
    .addOption(
      new Option('-d, --data <file>', 'a scalar, a key-value file or a table in each runpath').conflicts('date'),
    )
    .addOption(volumes.conflicts(['date', 'data']))
    .addOption(frame.conflicts(['date', 'data', 'volumes']))
    .option('-B, --by <columns>', 'with --volumes: a response for each group, such as ZONE', listed)
    .option('-w, --where <column=values>', 'sum only these rows, such as ZONE=Upper,Lower (repeatable)', repeated);
}

/** With `severalKeys`, `-k` gives a list. */
export function addResponseFlags(command: Command, { severalKeys = false } = {}): Command {
  const description = 'the response: a summary vector, or with --data, --volumes or --frame an entry or a column';
  if (severalKeys) command.option('-k, --key <name>', `${description} (repeatable)`, repeated);
  else command.option('-k, --key <name>', description);
  command.option('-t, --date <date>', 'the date of the vector (default: the last)');
  return addMinusFlag(addCalculateFlag(addFileResponseFlags(command)));
}

export async function toResponse({ flags, options }: Task<ResponseFlags>): Promise<ResponseSource> {
  const { key, date, data, volumes, frame, by, where } = flags;
  if (by && volumes === undefined) throw new UsageError('bad-option', '--by is for --volumes.');
  if (frame !== undefined) return { frame: await Frame.read(frame, options), column: key, where: toWhere(where, true) };
  if (data !== undefined) return { data, ...(where ? { column: key } : { key }), where: toWhere(where, true) };
  if (key !== undefined && volumes !== undefined) return { volumes, column: key, by, where: toWhere(where) };
  if (key !== undefined && !where) return { vector: key, date };
  throw new UsageError(
    'bad-option',
    'Name the response: -k FOPT, -d npv.txt, -q npv.csv, or -v volumes.csv -k STOIIP -w ZONE=Upper.',
  );
}

/** The flags of a command that takes several responses. */
export type SeveralResponseFlags = Omit<ResponseFlags, 'key'> & { key?: string[] };

/** A response for each `-k`. Commas list vectors, but may be part of a name in a file. */
export function toResponses(task: Task<SeveralResponseFlags>): Promise<ResponseSource[]> {
  const { key: keys, ...flags } = task.flags;
  const names = (flags.data ?? flags.volumes ?? flags.frame) === undefined ? keys?.flatMap((key) => listed(key)) : keys;
  return Promise.all(
    [...new Set(names ?? [undefined])].map((key) => toResponse({ ...task, flags: { ...flags, key } })),
  );
}
