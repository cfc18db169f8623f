import { resolve } from 'node:path';
import { NotFoundError } from '../../base/errors.js';
import { checkValue } from '../../base/options.js';
import { chooseMembers, sortMembers } from './discover.js';
import { loadRunpathFile, type RunpathEntry } from './runpath-entries.js';
import { byEnsemble, ensembleNameOf } from './folders.js';
import type { RunpathOptions } from './options.js';
import type { Finder } from './parts.js';

function filterEntries(entries: RunpathEntry[], path: string, { filter }: RunpathOptions): RunpathEntry[] {
  if (filter === undefined) return entries;
  if (typeof filter !== 'string' && typeof filter?.source !== 'string') checkValue('filter', filter, 'string');
  // "iter-1" must not also choose iter-10.
  const escaped = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/\d$/, '$&(?!\\d)');
  const kept = entries.filter(
    ({ runpath }) => runpath.search(typeof filter === 'string' ? escaped(filter) : filter) >= 0,
  );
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
    const groups = byEnsemble(all, nameOf).map(([ensemble, entries]) => {
      const distinct = new Map(entries.map((entry) => [`${entry.realization} ${entry.runpath}`, entry])).values();
      const listed = Array.from(distinct, ({ realization, runpath, eclbase }) => ({
        realization,
        runpath,
        eclbase: options.eclbase ?? eclbase,
      }));
      const members = sortMembers(chooseMembers(ensemble, listed, options, call));
      for (const { realization, runpath: path } of members.filter(({ runpath }) => absent.has(runpath))) {
        const message = `${path} is in the runpath file, but does not exist`;
        call.warn({ ensemble, realization, path }, 'missing-realization', message);
      }
      return [ensemble, members.filter(({ runpath }) => !absent.has(runpath))] as const;
    });
    return new Map(groups);
  };
}
