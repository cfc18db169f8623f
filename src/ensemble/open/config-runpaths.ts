import { basename, dirname, resolve } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { toList } from '../../base/options.js';
import { formatCount, formatRanges } from '../../base/wording.js';
import { ErtConfig, pathFrom } from '../../io/ert/config.js';
import { expandGlobAsync } from '../../io/glob.js';
import type { Member } from '../../realization/member.js';
import { findOtherEnsembles, FolderLister } from './case-root.js';
import { askedMembers, escapeRegExp, warnOfLostFolders } from './discover.js';
import { chooseFound } from './folders.js';
import type { OpenSetOptions } from './options.js';
import type { Finder } from './ensembles.js';

/** A folder that fits ERT's `RUNPATH`, and what each placeholder, such as `IENS`, stands for in it. */
interface TemplateMatch {
  readonly path: string;
  readonly values: Partial<Record<string, string>>;
}

/** What ERT fills in when it runs, and the text that each can become. */
const PLACEHOLDERS: Record<string, string> = {
  IENS: String.raw`\d{1,9}`,
  ITER: String.raw`\d{1,9}`,
  DATE: String.raw`\d{4}-\d\d-\d\d`,
  ERTCASE: '[^/]+',
};
const PLACEHOLDER = new RegExp(`<(${Object.keys(PLACEHOLDERS).join('|')})>`, 'g');

/** A `RUNPATH` or an `ECLBASE` with one spelling for each placeholder. Older configs have `%d` for the first two. */
function normalizeTemplate(template: string): string {
  return template.replace('%d', '<IENS>').replace('%d', '<ITER>').replaceAll('<ERT-CASE>', '<ERTCASE>');
}

/** Matches the paths that fit a template, with a named group for each placeholder. */
function toPattern(template: string): RegExp {
  const source = escapeRegExp(template).replace(PLACEHOLDER, (whole, key: string, at: number, text: string) =>
    text.indexOf(whole) === at ? `(?<${key}>${PLACEHOLDERS[key]})` : `\\k<${key}>`,
  );
  return new RegExp(`^${source}$`);
}

/** The folders that exist for an absolute template. All but its placeholders is literal: a `*` is no wildcard. */
async function matchTemplate(template: string, options: OpenSetOptions, call: Call): Promise<TemplateMatch[]> {
  // A glob finds the folders that may fit, and a regular expression those that do.
  const fixed = template.slice(0, template.lastIndexOf('/', template.search(PLACEHOLDER)) + 1);
  const rest = template.slice(fixed.length).replace(/[*?[\]{}]/g, '?');
  const glob = rest.replace(PLACEHOLDER, (_, key) => (key === 'ERTCASE' ? '?*' : '[0-9]*'));
  const fitsSoFar = (path: string) => toPattern(template.split('/', path.split('/').length).join('/')).test(path);
  const folders = await expandGlobAsync(glob, call, 'folder', fixed, warnOfLostFolders(options, call, fitsSoFar));
  const pattern = toPattern(template);
  return folders.flatMap((path) => {
    const values = pattern.exec(path)?.groups;
    return values ? { path, values } : [];
  });
}

const DEFAULT_RUNPATH = 'simulations/realization-<IENS>/iter-<ITER>';

/** The config's `RUNPATH`, absolute. A relative one starts at the file that it stands in. */
function templateOf(config: ErtConfig): string {
  const { path = config.path, args = [DEFAULT_RUNPATH] } = config.all('RUNPATH').at(-1) ?? {};
  const template = resolve(pathFrom(path, normalizeTemplate(config.expandForRun(args[0]))));
  if (template.includes('<IENS>')) return template;
  const message = `its RUNPATH ${template} has no <IENS>, so the realizations share one folder`;
  throw new DataError('no-index', message, { path });
}

function noRunpaths(config: ErtConfig, template: string): NotFoundError {
  const unknown = /\$\w+|<(?!IENS>|ITER>|DATE>|ERTCASE>)[^<>]+>/.exec(template)?.[0];
  const advice = unknown
    ? `${unknown} has no value here`
    : 'if the case has been moved, or was run by another user, open its folder instead';
  return new NotFoundError('no-match', `no folder fits its RUNPATH ${template}; ${advice}`, { path: config.path });
}

/** `iter-N`, or a fixed last folder such as `pred`. Runs that differ in `<ERTCASE>` or `<DATE>` have those in front. */
function ensembleOf({ values }: TemplateMatch, template: string): string {
  const levels = template.split('/');
  const iteration = values.ITER && `iter-${Number(values.ITER)}`;
  const labels = [values.DATE, values.ERTCASE, iteration].filter(Boolean);
  if (labels.length) return labels.join('_');
  const last = levels[levels.length - 1];
  if (!last.includes('<IENS>')) return last;
  return levels.slice(-2, -1).find((level) => /^(iter-\d+|pred)$/.test(level)) ?? 'iter-0';
}

function toMember({ path, values }: TemplateMatch, config: ErtConfig, options: OpenSetOptions): Member {
  const fill = (keyword: string) => {
    const template = config.text(keyword);
    const expanded = template && normalizeTemplate(config.expandForRun(template));
    // A placeholder that the runpath does not settle could have been anything.
    return expanded?.replace(PLACEHOLDER, (whole, key: string) => values[key] ?? whole).replace(/<[^<>]+>/g, '*');
  };
  return {
    realization: Number(values.IENS),
    runpath: path,
    eclbase: options.eclbase ?? fill('ECLBASE'),
    jobName: fill('JOBNAME'),
    autodiscovery: options.autodiscovery,
    parametersName: config.text('GEN_KW_EXPORT_NAME'),
  };
}

/** The ensembles that other configs have left beside this one's. Its `ECLBASE` says nothing of their cases. */
async function findNeighbours(
  matches: readonly TemplateMatch[],
  template: string,
  options: OpenSetOptions,
  call: Call,
): Promise<Map<string, Member[]>> {
  const isInRealization = basename(dirname(template)).includes('<IENS>') && !basename(template).includes('<IENS>');
  if (!isInRealization || /<ERTCASE>|<DATE>/.test(template)) return new Map();
  const { eclbase, autodiscovery, ensembles } = options;
  const parents = await matchTemplate(dirname(template), options, call);
  const indices = new Map(parents.map(({ path, values }) => [path, Number(values.IENS)]));
  const usual = matches.map(({ path }) => path);
  const isAsked = (name: string) => toList(ensembles).includes(name);
  const others = await findOtherEnsembles([...indices.keys()], usual, isAsked, new FolderLister(options, call));
  const toNeighbour = (runpath: string) => ({
    realization: indices.get(dirname(runpath)) ?? NaN,
    runpath,
    eclbase,
    autodiscovery,
  });
  return new Map([...others].map(([name, paths]) => [name, paths.map(toNeighbour)]));
}

/** Folders beyond `NUM_REALIZATIONS` may be left from an earlier, larger run. */
function noteCount(ensemble: string, members: readonly Member[], config: ErtConfig, call: Call): void {
  const count = Number(config.text('NUM_REALIZATIONS') ?? config.text('NUM_REALISATIONS'));
  const beyond = members.map(({ realization }) => realization).filter((index) => index >= count);
  if (!beyond.length && !(members.length < count)) return;
  const found = beyond.length
    ? `but there are runpaths for ${formatRanges(beyond)} too, perhaps from an earlier run`
    : `and there are runpaths for ${formatCount(members.length)}`;
  call.note({ ensemble }, 'realization-count', `NUM_REALIZATIONS is ${formatCount(count)}, ${found}`);
}

/** Finds the runpaths of ERT's main config, by its `RUNPATH`, `ECLBASE` and `GEN_KW_EXPORT_NAME`. */
export function configFinder(file: string, options: OpenSetOptions): Finder {
  const config = new ErtConfig(file);
  const template = templateOf(config);
  return async (call) => {
    const matches = await matchTemplate(template, options, call);
    if (!matches.length) throw noRunpaths(config, template);
    const groups = [...groupByKey(matches, (match) => ensembleOf(match, template))];
    const own = new Map(groups.map(([name, group]) => [name, group.map((match) => toMember(match, config, options))]));
    const neighbours = await findNeighbours(matches, template, options, call);
    const found = new Map<string, Member[]>();
    for (const [name, members] of chooseFound(own, neighbours, options, call)) {
      if (own.has(name) && options.realizations === undefined && !options.wait) noteCount(name, members, config, call);
      found.set(name, askedMembers(name, members, options, call));
    }
    return found;
  };
}
