// The observations of files in the runpaths: scalars, entries of key-value files, and GEN_DATA.
import type { Call } from '../../base/call.js';
import { DataError, FmuError, NotFoundError } from '../../base/errors.js';
import { groupsOf } from '../../base/group.js';
import { adviseOn } from '../../base/command-names.js';
import { formatList, suggest } from '../../base/wording.js';
import { rangeOf } from '../../model/rows.js';
import type { EnsembleState } from '../../model/state.js';
import type { Member } from '../../realization/member.js';
import { fetchData, findKey, numbersOf, warnOfUnfinished } from '../../results/tables/fetch.js';
import { getColumn } from '../../table/column.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { iterationOf } from '../iteration.js';
import type { FileObservation, GeneralObservation, Observation } from '../observations/model.js';
import { type Obstacles, type Outcome, type Outcomes, pickTypes } from './evaluate.js';

const LOADERS = { txt: 'loadTxt', scalar: 'loadScalar', general: 'loadGenData' } as const;

type Numbered = (FileObservation | GeneralObservation) & { readonly n: number };

/** Where an ensemble has the GEN_DATA response that an observation is of. */
function responseOf(ensemble: EnsembleState, { key, step, localpath }: GeneralObservation, call: Call): string {
  const stored = `gen_data/${key}@${step}`;
  if (ensemble.store.get(stored)) return stored;
  const path =
    localpath?.replaceAll('%d', String(step)).replaceAll('<ITER>', iterationOf(ensemble)) ?? findKey(ensemble, key);
  if (path !== undefined && (localpath !== undefined || step === 0)) return path;
  const others = ensemble.store.keys().filter((other) => other.startsWith('gen_data/'));
  const advice = others.length
    ? suggest(stored, others)
    : " A GEN_DATA line in ERT's main config names its result file: load the observations from a config that has that line" +
      `${adviseOn('ertConfig', (option) => `, or give ${option}`)}${adviseOn('resultFiles', (option) => ` or ${option}`)}.`;
  throw new NotFoundError('unknown-key', `${call.name}: the GEN_DATA response ${key}@${step} is not known.${advice}`);
}

async function compareFile(
  ensemble: EnsembleState,
  path: string,
  group: readonly Numbered[],
  outcomes: readonly Outcome[],
  obstacles: Obstacles,
): Promise<void> {
  const { call } = obstacles;
  const { type } = group[0];
  const table = await fetchData(ensemble, path, LOADERS[type], call);
  const names = table.columns.slice(1).map(({ name }) => name);
  const refuse = (cause: string) => new DataError('bad-observation', `${call.name}: ${path} ${cause}.`);
  if (type === 'scalar' && names.length !== 1) throw refuse(`is observed as a scalar, but holds ${formatList(names)}`);
  const column = (name: string) => numbersOf(getColumn(table, name, path));
  const shared = type === 'txt' ? undefined : column(type === 'general' ? 'VALUE' : names[0]);
  const entry = (key: string) => {
    try {
      return column(fullParameterName(table, key));
    } catch (error) {
      if (!(error instanceof NotFoundError)) throw error;
      obstacles.add(error, { ensemble: ensemble.name });
      return undefined;
    }
  };
  const columns = group.map(({ key }) => shared ?? entry(key));
  const indices = type === 'general' ? column('INDEX') : undefined;
  const counted: Member[] = [];
  for (const { member, simulated } of outcomes) {
    const [from, to] = rangeOf(table, member.realization);
    if (!indices && to - from > 1) throw refuse('is observed as one value, but is a table');
    if (to > from) counted.push(member);
    const rows = new Map<number, number>();
    for (let row = from; row < to; row++) rows.set(indices?.[row] ?? 0, row);
    group.forEach((one, place) => {
      const row = rows.get(one.type === 'general' ? one.index : 0);
      if (row !== undefined) simulated[one.n] = columns[place]?.[row] ?? NaN;
    });
  }
  await warnOfUnfinished(ensemble, counted, path, call);
}

export async function compareFiles(list: readonly Observation[], outcomes: Outcomes, obstacles: Obstacles) {
  const { call } = obstacles;
  const fileOf = (one: Numbered) =>
    JSON.stringify([one.type, one.localpath, one.type === 'general' && [one.key, one.step]]);
  const asked = [...outcomes].filter(([, own]) => own.length);
  for (const group of groupsOf(pickTypes(list, 'txt', 'scalar', 'general'), fileOf)) {
    const [first] = group;
    for (const [ensemble, own] of asked) {
      try {
        const path = first.type === 'general' ? responseOf(ensemble, first, call) : first.localpath;
        await compareFile(ensemble, path, group, own, obstacles);
      } catch (error) {
        // A file that is damaged in every realization is as little use as one that is missing.
        const isAboutFile = error instanceof FmuError && error.path !== undefined;
        if (!(error instanceof NotFoundError || isAboutFile)) throw error;
        obstacles.add(error, { ensemble: ensemble.name });
      }
    }
  }
}
