import { dirname, resolve } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { checkValue } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { presumedKindAsync } from '../../io/folder.js';
import { findLines } from '../../io/text/key-values.js';
import { loadText } from '../../io/text/load.js';
import { lineAt, quote, unquote } from '../../io/text/messages.js';
import type { Member } from '../../realization/member.js';
import { askedMembers, escapeRegExp } from './discover.js';
import { ensembleNameOf } from './folders.js';
import type { RunpathOptions } from './options.js';
import type { Finder } from './ensembles.js';

/** A line of ERT's runpath file. */
export interface RunpathEntry {
  realization: number;
  /** Absolute. */
  runpath: string;
  exists: boolean;
  /** Relative to the runpath. ERT writes the job's name here when no ECLBASE is set. */
  eclbase: string | undefined;
  iteration: number | undefined;
}

/** Room for two paths of the greatest length that Linux takes. */
const LONGEST_LINE = 8300;

/** The ways to split text into a runpath and an ECLBASE, likeliest first. ERT puts two spaces between its columns. */
function splits(text: string): [string, string?][] {
  const gaps = [...text.matchAll(/\s+/g)].reverse();
  const wide = gaps.filter(([gap]) => gap !== ' ');
  const pairs = (wide.length ? wide : gaps).map(({ 0: gap, index }): [string, string] => [
    unquote(text.slice(0, index)),
    unquote(text.slice(index + gap.length)),
  ]);
  return wide.length ? pairs : [...pairs, [unquote(text)]];
}

async function findEntry(line: string, folder: string, call: Call): Promise<RunpathEntry | undefined> {
  const match = line.length <= LONGEST_LINE && /^(\d{1,9})\s+(\S.*)$/.exec(line);
  if (!match) return undefined;
  const iteration = /\s\d{1,9}$/.exec(match[2]);
  const choices = splits(match[2].slice(0, iteration?.index).trimEnd());
  const numbers = { realization: Number(match[1]), iteration: iteration ? Number(iteration[0]) : undefined };
  for (const [path, eclbase] of choices) {
    for (const runpath of new Set([resolve(path), resolve(folder, path)])) {
      if ((await presumedKindAsync(runpath, 'folder', call)) === 'folder')
        return { ...numbers, runpath, eclbase, exists: true };
    }
  }
  return { ...numbers, runpath: resolve(folder, choices[0][0]), eclbase: choices[0][1], exists: false };
}

/**
 * The lines of a runpath file: realization, runpath, ECLBASE and perhaps iteration. A relative runpath is tried from
 * the working directory, then from the file's folder. Where spaces leave a choice, the folder that exists is taken.
 */
export async function loadRunpathFile(path: string, call: Call): Promise<RunpathEntry[]> {
  const text = loadText(path);
  const entries = await sideBySide(findLines(text), call, async ([from, to]) => {
    const line = text.slice(from, to).trim();
    const entry = await findEntry(line, dirname(resolve(path)), call);
    if (entry) return entry;
    const expected = 'a realization number, a runpath, an ECLBASE and an iteration number';
    throw new DataError('bad-runpath-file', `line ${lineAt(text, from)} is ${quote(line)}, not ${expected}`, { path });
  });
  if (!entries.length) throw new DataError('empty-file', 'it lists no runpaths', { path });
  return entries;
}

function filterEntries(entries: RunpathEntry[], path: string, { filter }: RunpathOptions): RunpathEntry[] {
  if (filter === undefined) return entries;
  if (typeof filter !== 'string' && typeof filter?.source !== 'string') checkValue('filter', filter, 'string');
  // "iter-1" must not also choose iter-10.
  const pattern = typeof filter === 'string' ? escapeRegExp(filter).replace(/\d$/, '$&(?!\\d)') : filter;
  const kept = entries.filter(({ runpath }) => runpath.search(pattern) >= 0);
  if (!kept.length) throw new NotFoundError('no-match', `none of its runpaths matches ${String(filter)}`, { path });
  return kept;
}

/** With a `name`, all the lines are one ensemble. Without, there is one for each iteration. */
export function runpathFinder(file: string, options: RunpathOptions, name?: string): Finder {
  checkValue('The runpath file', file, 'string');
  const path = resolve(file);
  const nameOf = ({ iteration, runpath }: RunpathEntry) =>
    name ?? (iteration === undefined ? ensembleNameOf(runpath) : `iter-${iteration}`);
  return async (call) => {
    const all = filterEntries(await loadRunpathFile(path, call), path, options);
    const absent = new Set<string | undefined>(all.filter(({ exists }) => !exists).map(({ runpath }) => runpath));
    const found = new Map<string, Member[]>();
    for (const [ensemble, entries] of groupByKey(all, nameOf)) {
      const listed = new Map<string, Member>();
      for (const { realization, runpath, eclbase } of entries)
        listed.set(`${realization} ${runpath}`, { realization, runpath, eclbase: options.eclbase ?? eclbase });
      const members = askedMembers(ensemble, [...listed.values()], options, call);
      for (const { realization, runpath: path } of members.filter(({ runpath }) => absent.has(runpath))) {
        const message = `${path} is in the runpath file, but does not exist`;
        call.warn({ ensemble, realization, path }, 'missing-realization', message);
      }
      const present = members.filter(({ runpath }) => !absent.has(runpath));
      found.set(ensemble, present);
    }
    return found;
  };
}
