// The flags that name a response: one number for each realization.
import { type Command, Option } from 'commander';
import { type ResponseSource, UsageError } from '../index.js';
import { addCalculateFlag, addMinusFlag, type CommonFlags, listed, repeated, toWhere } from './flags.js';

export interface ResponseFlags extends CommonFlags {
  key?: string;
  date?: string;
  data?: string;
  volumes?: string;
  by?: string[];
  where?: string[];
}

/** The flags of a response that comes from a file in each runpath. */
function addFileResponseFlags(command: Command): Command {
  const volumes = new Option('-v, --volumes <file>', 'a file of in-place volumes in each runpath');
  return command
    .addOption(
      new Option('-d, --data <file>', 'a scalar, a key-value file or a table in each runpath').conflicts('date'),
    )
    .addOption(volumes.conflicts(['date', 'data']))
    .option('-B, --by <columns>', 'with --volumes: a response for each group, such as ZONE', listed)
    .option('-w, --where <column=values>', 'sum only these rows, such as ZONE=Upper,Lower (repeatable)', repeated);
}

/** With `severalKeys`, `-k` gives a list. */
export function addResponseFlags(command: Command, { severalKeys = false } = {}): Command {
  const description = 'the response: a summary vector, or with --data or --volumes an entry or a column';
  if (severalKeys) command.option('-k, --key <name>', `${description} (repeatable)`, repeated);
  else command.option('-k, --key <name>', description);
  command.option('-t, --date <date>', 'the date of the vector (default: the last)');
  return addMinusFlag(addCalculateFlag(addFileResponseFlags(command)));
}

export function toResponse({ key, date, data, volumes, by, where }: ResponseFlags): ResponseSource {
  if (by && volumes === undefined) throw new UsageError('bad-option', '--by is for --volumes.');
  if (data !== undefined) return { data, ...(where ? { column: key } : { key }), where: toWhere(where, true) };
  if (key !== undefined && volumes !== undefined) return { volumes, column: key, by, where: toWhere(where) };
  if (key !== undefined && !where) return { vector: key, date };
  throw new UsageError(
    'bad-option',
    'Name the response: -k FOPT, -d npv.txt, or -v volumes.csv -k STOIIP -w ZONE=Upper.',
  );
}

/** The flags of a command that takes several responses. */
export type SeveralResponseFlags = Omit<ResponseFlags, 'key'> & { key?: string[] };

/** A response for each `-k`. Commas list vectors, but may be part of a name in a file. */
export function toResponses({ key: keys, ...flags }: SeveralResponseFlags): ResponseSource[] {
  if (!keys) return [toResponse(flags)];
  const names = (flags.data ?? flags.volumes) === undefined ? keys.flatMap((key) => listed(key)) : keys;
  return [...new Set(names)].map((key) => toResponse({ ...flags, key }));
}
