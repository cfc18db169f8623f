import type { Part } from '../model/scope.js';

/** What ERT's `<ITER>` stood for in an ensemble, by its runpaths or its name. */
export function iterationOf(part: Part): string {
  const runpath = part.members.find((member) => member.runpath)?.runpath;
  return /^.*\biter[-_](\d+)/.exec(runpath ?? part.name ?? '')?.[1] ?? '0';
}
