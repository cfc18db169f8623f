// The gate: which limits are measured on which ensembles, and what passes.
import { type Call, CallError } from '../../base/call.js';
import { FmuError, UsageError } from '../../base/errors.js';
import { toList } from '../../base/options.js';
import { spell } from '../../base/spelling.js';
import { type Part, requireMembers, type Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import type { Table } from '../../table/column.js';
import { parseExpression } from '../../table/expression/parse.js';
import { tableOfRows } from '../../table/from-rows.js';
import { loadGivenObservations } from '../observations/given.js';
import {
  measureAlways,
  measureMisfit,
  measureOutliers,
  measureSpread,
  measureSuccess,
  type CheckReading,
} from './measure.js';
import type { CheckOptions } from './options.js';
import { choosePrior, iterationsOf, noUpdate } from './parameter-update.js';

const LIMITS = ['minSuccess', 'minSpread', 'always', 'maxMisfit', 'maxOutliers'] as const;

interface PlannedCheck {
  readonly name: (typeof LIMITS)[number];
  readonly limit: number;
  readonly parts: readonly Part[];
  readonly measure: (part: Part) => Promise<CheckReading>;
}

function checkLimits(options: CheckOptions, call: Call): void {
  const refuse = (message: string) => new UsageError('bad-option', `${call.name}: ${message}.`);
  if (!LIMITS.some((name) => toList<string | number>(options[name]).length))
    throw refuse(`give at least one of ${LIMITS.map(spell).join(', ')}`);
  for (const name of LIMITS.filter((own) => own !== 'always')) {
    const { [name]: limit = 0 } = options;
    const isShare = name === 'minSuccess' || name === 'maxOutliers';
    if (limit < 0 || (isShare && limit > 1))
      throw refuse(`${spell(name)} must be ${isShare ? 'a share from 0 to 1' : '0 or more'}, not ${limit}`);
    if (name.startsWith('max') && options[name] !== undefined && options.observations === undefined)
      throw refuse(`${spell(name)} needs ${spell('observations')}`);
  }
}

/** Each iteration after the prior is measured. A prior that was named may stand alone, as it does in a hook's first call. */
function spreadCheck(scope: Scope, limit: number, given: CheckOptions['prior'], call: Call): PlannedCheck {
  const prior = choosePrior(scope, given, call);
  const iterations = iterationsOf(scope, prior);
  const later = iterations.slice(iterations.indexOf(prior) + 1);
  const measure = (part: Part) => {
    if (part === prior && given === undefined) throw noUpdate(prior, call);
    return measureSpread(prior, part, limit, call);
  };
  return { name: 'minSpread', limit, parts: later.length ? later : [prior], measure };
}

async function listChecks(scope: Scope, options: CheckOptions, call: Call): Promise<PlannedCheck[]> {
  const { minSuccess, minSpread, maxMisfit, maxOutliers, defaultError } = options;
  const checks: PlannedCheck[] = [];
  const add = (name: PlannedCheck['name'], limit: number | undefined, measure: PlannedCheck['measure']) => {
    if (limit !== undefined) checks.push({ name, limit, parts: scope.parts, measure });
  };
  add('minSuccess', minSuccess, (part) => measureSuccess(part, call));
  if (minSpread !== undefined) checks.push(spreadCheck(scope, minSpread, options.prior, call));
  for (const text of toList(options.always)) {
    const expression = parseExpression(`${call.name}: ${spell('always')}`, text);
    add('always', 1, (part) => measureAlways(part, expression, call));
  }
  if (options.observations === undefined) return checks;
  const observations = await loadGivenObservations(options.observations, call);
  add('maxMisfit', maxMisfit, (part) => measureMisfit(part, observations, defaultError, call));
  add('maxOutliers', maxOutliers, (part) => measureOutliers(part, observations, defaultError, call));
  return checks;
}

/** Bad or missing data fails its own row, so that the others are still seen. */
async function read({ measure }: PlannedCheck, part: Part, call: Call): Promise<CheckReading> {
  await call.pace();
  try {
    return await measure(part);
  } catch (error) {
    const isFatal = error instanceof UsageError || (error instanceof CallError && call.options.strict);
    if (!(error instanceof FmuError) || isFatal) throw error;
    return { value: NaN, detail: `cannot be checked: ${error.message.split('\n')[0].replace(`${call.name}: `, '')}` };
  }
}

function passes({ name, limit }: PlannedCheck, { value, worst = value }: CheckReading): boolean {
  return [value, worst].every((own) => (name.startsWith('max') ? own <= limit : own >= limit));
}

export async function checkTable(scope: Scope, options: CheckOptions, call: Call): Promise<Table> {
  checkLimits(options, call);
  requireMembers(scope, call);
  const checks = await listChecks(scope, options, call);
  const tables: [Part, Table][] = [];
  for (const part of scope.parts) {
    const rows: [PlannedCheck, CheckReading][] = [];
    for (const check of checks) if (check.parts.includes(part)) rows.push([check, await read(check, part, call)]);
    const table = tableOfRows(rows, {
      CHECK: ['text', ([{ name }]) => name],
      VALUE: ['float', ([, { value }]) => value],
      LIMIT: ['float', ([{ limit }]) => limit],
      RESULT: ['text', (row) => (passes(...row) ? 'pass' : 'fail')],
      DETAIL: ['text', ([, { detail }]) => detail],
    });
    tables.push([part, table]);
  }
  return stackParts(scope, tables, call);
}
