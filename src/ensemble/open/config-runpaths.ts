import { basename, dirname, join, parse, resolve } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatCount, formatRanges } from '../../base/wording.js';
import { ErtConfig, pathFrom } from '../../io/ert/config.js';
import type { Member } from '../../realization/member.js';
import { findOtherEnsembles, FolderLister } from './case-root.js';
import { chooseFound } from './choose-ensembles.js';
import { chooseMembers, sortMembers } from './discover.js';
import { byEnsemble } from './folders.js';
import type { OpenSetOptions } from './options.js';
import type { Finder } from './parts.js';

/** A folder that fits ERT's `RUNPATH`, and what each placeholder stands for in it. */
export interface TemplateMatch {
  readonly path: string;
  readonly values: ReadonlyMap<string, string>;
}

/** What ERT fills in when it runs, and the text that each can become. */
const PLACEHOLDERS = new Map([
  ['<IENS>', String.raw`\d{1,9}`],
  ['<ITER>', String.raw`\d{1,9}`],
  ['<DATE>', String.raw`\d{4}-\d\d-\d\d`],
  ['<ERTCASE>', '.+'],
]);
const PLACEHOLDER = new RegExp(`(${[...PLACEHOLDERS.keys()].join('|')})`);

/** A `RUNPATH` or an `ECLBASE` with one spelling for each placeholder. Older configs have `%d` for the first two. */
function normalizeTemplate(template: string): string {
  return template.replace('%d', '<IENS>').replace('%d', '<ITER>').replaceAll('<ERT-CASE>', '<ERTCASE>');
}

/** A template with the known values put in. */
function fillTemplate(template: string, values: ReadonlyMap<string, string>): string {
  return template
    .split(PLACEHOLDER)
    .map((piece) => values.get(piece) ?? piece)
    .join('');
}

/** The folders in a match that fit one more level of the template. */
async function descend({ path, values }: TemplateMatch, level: string, lister: FolderLister): Promise<TemplateMatch[]> {
  const pieces = fillTemplate(level, values).split(PLACEHOLDER);
  if (pieces.length === 1) return [{ path: join(path, pieces[0]), values }];
  const keys = [...new Set(pieces.filter((piece) => PLACEHOLDERS.has(piece)))];
  const sources = pieces.map((piece, n) => {
    if (!PLACEHOLDERS.has(piece)) return piece.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
    return pieces.indexOf(piece) === n ? `(${PLACEHOLDERS.get(piece)})` : `(?:\\${keys.indexOf(piece) + 1})`;
  });
  const pattern = new RegExp(`^${sources.join('')}$`);
  const fits = (name: string) => pattern.test(name);
  // Before the first placeholder there is one folder, without which nothing can be opened.
  const folders = await (values.size ? lister.foldersBelow([path], fits) : lister.foldersIn(path, fits));
  return folders.map((folder) => {
    const groups = pattern.exec(parse(folder).base) ?? [];
    return { path: folder, values: new Map([...values, ...keys.map((key, n) => [key, groups[n + 1] ?? ''] as const)]) };
  });
}

/** The folders that exist for an absolute template. All but its placeholders is literal: a `*` is no wildcard. */
async function matchTemplate(template: string, lister: FolderLister): Promise<TemplateMatch[]> {
  const { root } = parse(template);
  let matches: TemplateMatch[] = [{ path: root, values: new Map() }];
  for (const level of template.slice(root.length).split('/'))
    matches = (await sideBySide(matches, lister.call, (match) => descend(match, level, lister))).flat();
  const areFolders = await sideBySide(matches, lister.call, ({ path }) => lister.isFolder(path));
  return matches.filter((_, n) => areFolders[n]);
}

const DEFAULT_RUNPATH = 'simulations/realization-<IENS>/iter-<ITER>';

/** The config's `RUNPATH`, absolute. A relative one starts at the file that it stands in. */
function templateOf(config: ErtConfig): string {
  const { path = config.path, args = [DEFAULT_RUNPATH] } = config.all('RUNPATH').at(-1) ?? {};
  const template = resolve(pathFrom(path, normalizeTemplate(config.expandForRun(args[0]))));
  if (template.includes('<IENS>')) return template;
  throw new DataError('no-index', `its RUNPATH ${template} has no <IENS>, so the realizations share one folder`, {
    path,
  });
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
  const iteration = values.get('<ITER>');
  const labels = ['<DATE>', '<ERTCASE>'].flatMap((key) => values.get(key) ?? []);
  if (iteration !== undefined) return [...labels, `iter-${Number(iteration)}`].join('_');
  if (labels.length) return labels.join('_');
  const last = levels[levels.length - 1];
  if (!last.includes('<IENS>')) return last;
  return levels.slice(-2, -1).find((level) => /^(iter-\d+|pred)$/.test(level)) ?? 'iter-0';
}

function toMember({ path, values }: TemplateMatch, config: ErtConfig, options: OpenSetOptions): Member {
  const fill = (keyword: string) => {
    const template = config.text(keyword);
    const filled = template && fillTemplate(normalizeTemplate(config.expandForRun(template)), values);
    // A placeholder that the runpath does not settle could have been anything.
    return filled?.replace(/<[^<>]+>/g, '*');
  };
  return {
    realization: Number(values.get('<IENS>')),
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
  lister: FolderLister,
): Promise<Map<string, Member[]>> {
  const isInRealization = basename(dirname(template)).includes('<IENS>') && !basename(template).includes('<IENS>');
  if (!isInRealization || /<ERTCASE>|<DATE>/.test(template)) return new Map();
  const { eclbase, autodiscovery, ensembles } = lister.options;
  const parents = await matchTemplate(dirname(template), lister);
  const indices = new Map(parents.map(({ path, values }) => [path, Number(values.get('<IENS>'))]));
  const usual = matches.map(({ path }) => path);
  const isAsked = (name: string) => toList(ensembles).includes(name);
  const others = await findOtherEnsembles([...indices.keys()], usual, isAsked, lister);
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
  const planned = `NUM_REALIZATIONS is ${formatCount(count)}`;
  if (beyond.length) {
    const message = `${planned}, but there are runpaths for ${formatRanges(beyond)} too, perhaps from an earlier run`;
    call.note({ ensemble }, 'realization-count', message);
  } else if (members.length < count) {
    call.note(
      { ensemble },
      'realization-count',
      `${planned}, and there are runpaths for ${formatCount(members.length)}`,
    );
  }
}

/** Finds the runpaths of ERT's main config, by its `RUNPATH`, `ECLBASE` and `GEN_KW_EXPORT_NAME`. */
export function configFinder(file: string, options: OpenSetOptions): Finder {
  const config = new ErtConfig(file);
  const template = templateOf(config);
  return async (call) => {
    const lister = new FolderLister(options, call);
    const matches = await matchTemplate(template, lister);
    if (!matches.length) throw noRunpaths(config, template);
    const groups = byEnsemble(matches, (match) => ensembleOf(match, template));
    const own = new Map(groups.map(([name, group]) => [name, group.map((match) => toMember(match, config, options))]));
    const found = new Map<string, Member[]>();
    for (const [name, members] of chooseFound(own, await findNeighbours(matches, template, lister), options, call)) {
      if (own.has(name) && options.realizations === undefined && !options.wait) noteCount(name, members, config, call);
      found.set(name, sortMembers(chooseMembers(name, members, options, call)));
    }
    return found;
  };
}
