// Which vectors a request asks for, and what is said of those that runs lack, have in other units or cannot calculate.
import { type Call, CallError, noneHas } from '../../base/call.js';
import { formatSubject } from '../../base/diagnostics.js';
import { NotFoundError } from '../../base/errors.js';
import { groupsOf } from '../../base/group.js';
import { hasWildcard } from '../../base/names.js';
import { formatList, suggest } from '../../base/wording.js';
import type { Catalog } from '../../eclipse/summary/catalog.js';
import { standardKey } from '../../eclipse/summary/keys.js';
import type { VectorKind } from '../../series/resample.js';
import { matchNames } from '../../table/choose-columns.js';
import { pointAt } from '../../table/expression/tree.js';
import type { OpenRun } from './open.js';
import type { SmryRequest } from './options.js';
import { type BoundCalculation, neededFor } from './run/calculations.js';
import { Selection, type Summary, toVector, type Vector } from './run/summary.js';

const hasCalculations = ({ summary }: OpenRun) => Boolean(summary.calculations?.length);

/** Each layout that the runs have, and the first run that has it. */
function layoutsOf(runs: readonly OpenRun[]): Map<Catalog, OpenRun> {
  const layouts = new Map<Catalog, OpenRun>();
  for (const run of runs) if (!layouts.has(run.summary.catalog)) layouts.set(run.summary.catalog, run);
  return layouts;
}

/** The keys that a pattern stands for in any of the runs, in the order of the files. */
export function matchKeys(runs: readonly OpenRun[], pattern: string): string[] {
  // Files may spell one vector in two ways, and the first spelling is kept.
  const keys = new Map<string, string>();
  for (const catalog of layoutsOf(runs).keys()) {
    for (const key of catalog.match(pattern)) if (!keys.has(standardKey(key))) keys.set(standardKey(key), key);
  }
  return [...keys.values()];
}

export function unknownVector(runs: readonly OpenRun[], pattern: string, call: Call): NotFoundError {
  const ofOperand = unknownOperand(runs, pattern);
  if (ofOperand) return ofOperand;
  const what = hasWildcard(pattern) ? `a vector that matches ${pattern}` : `the vector ${pattern}`;
  const nearest = suggest(pattern.replace(/\*/g, ''), matchKeys(runs, '*'));
  return new NotFoundError('unknown-key', noneHas(call, `${what}.${nearest}`));
}

function describe(key: string, layouts: ReadonlyMap<Catalog, OpenRun>, kind: VectorKind | undefined): Vector {
  let found: { meta: Vector['meta']; run: OpenRun } | undefined;
  for (const [catalog, run] of layouts) {
    if (catalog.columnOf(key) < 0) continue;
    const meta = catalog.meta(key);
    if (found?.meta.unit && meta.unit && meta.unit !== found.meta.unit) {
      const where = ({ subject }: OpenRun) => formatSubject([subject]);
      const message = `${key} is in ${found.meta.unit} in ${where(found.run)}, but in ${meta.unit} in ${where(run)}.`;
      throw new CallError('unit-mismatch', message, { path: run.subject.path });
    }
    if (!found?.meta.unit) found = { meta, run };
  }
  const { meta } = found as Pick<Vector, 'meta'>;
  return toVector(key, meta, kind);
}

/** The vectors that a request asks for, in the order of its patterns. Units must agree between realizations. */
export function findVectors(runs: readonly OpenRun[], { patterns, kinds }: SmryRequest, call: Call): Vector[] {
  if (runs.some(hasCalculations)) checkCalculations(runs, patterns);
  const match = (pattern: string) => {
    const matches = matchKeys(runs, pattern);
    if (!matches.length && !hasWildcard(pattern)) throw unknownVector(runs, pattern, call);
    return matches;
  };
  const matches = patterns.map(match);
  const keys = new Set(matches.flat());
  const unmatched = patterns.filter((_, n) => !matches[n].length);
  if (!keys.size) throw unknownVector(runs, unmatched[0], call);
  if (unmatched.length) call.warn({}, 'no-match', `no vector matches ${formatList(unmatched)}`);

  const overrides = new Map(kinds.flatMap(([pattern, kind]) => match(pattern).map((key) => [key, kind])));
  const layouts = layoutsOf(runs);
  return Array.from(keys, (key) => describe(key, layouts, overrides.get(key)));
}

/** The vectors as a selection, with a diagnostic for each run that lacks or repeats some of them. */
export function toSelection(runs: readonly OpenRun[], vectors: readonly Vector[], call: Call): Selection {
  const selection = new Selection(vectors);
  for (const { subject, summary } of runs) {
    const { missing: places, repeated } = selection.locate(summary.catalog);
    const missing = places.map((place) => describeLack(summary, vectors[place].key));
    if (missing.length)
      call.warn(subject, 'missing-vector', `it lacks ${formatList(missing, 5)}, so those values are missing`);
    const message = `its summary lists ${formatList(repeated, 5)} more than once, and the last is used`;
    if (repeated.length) call.warn(subject, 'duplicate-key', message);
  }
  if (runs.some(hasCalculations)) warnOfFewerOperands(runs, vectors, call);
  return selection;
}

/** The calculations in the runs' layouts that some keys or wildcards ask for. */
function calculationsIn(runs: readonly OpenRun[], patterns: readonly string[]): BoundCalculation[] {
  return neededFor([...new Set(runs.flatMap(({ summary }) => summary.calculations ?? []))], patterns);
}

/** The error for a pattern that asks for a calculated vector which no run can give, with the reason. */
function unknownOperand(runs: readonly OpenRun[], pattern: string): NotFoundError | undefined {
  const absent = calculationsIn(runs, [pattern]).filter(
    ({ name }) => matchNames(pattern, [name]).length && runs.every(({ summary }) => summary.catalog.columnOf(name) < 0),
  );
  for (const { lacking } of absent) {
    if (!lacking) continue;
    const { expression, node } = lacking;
    const catalogs = [...new Set(runs.map(({ summary }) => summary.catalog))];
    const what = hasWildcard(node.name) ? `a vector that matches ${node.name}` : `the vector ${node.name}`;
    const keys = catalogs.flatMap((catalog) => catalog.keys);
    const problem = catalogs.some((catalog) => catalog.match(node.name).length)
      ? `no realization has both ${node.name} and the other operands.`
      : `no realization has ${what}.${suggest(node.name.replaceAll('*', ''), keys)}`;
    return new NotFoundError('unknown-key', pointAt(expression, node.at, problem));
  }
  if (!absent.some(({ name }) => name === pattern)) return undefined;
  const advice = 'Call calculate on both sides, or on the combination.';
  return new NotFoundError('unknown-key', `${pattern} is calculated on only one side of the combination. ${advice}`);
}

/** Throws if a calculated vector that is asked for exists nowhere, or has operands whose units differ between runs. */
function checkCalculations(runs: readonly OpenRun[], patterns: readonly string[]): void {
  for (const pattern of patterns) {
    const error = unknownOperand(runs, pattern);
    if (error) throw error;
  }
  const units = new Map<string, string>();
  for (const { name, operands } of calculationsIn(runs, patterns)) {
    for (const { key, meta } of operands.filter((operand) => operand.meta.unit)) {
      const unit = units.get(key) ?? meta.unit;
      units.set(key, unit);
      if (unit === meta.unit) continue;
      const cause = `${key} is in ${unit} in some realizations, but in ${meta.unit} in others`;
      throw new CallError('unit-mismatch', `${name} cannot be calculated: ${cause}.`);
    }
  }
}

/** A key that a summary lacks, as a diagnostic names it: `FGPT for OE` if it is for want of an operand. */
function describeLack({ calculations }: Summary, key: string): string {
  const lacking = calculations?.find((one) => one.name === key && one.lacking)?.lacking;
  return lacking ? `${lacking.node.name} for ${key}` : key;
}

/** Warns of each run in which a wildcard stands for fewer vectors than in others of its ensemble. */
function warnOfFewerOperands(runs: readonly OpenRun[], vectors: readonly Vector[], call: Call): void {
  const keys = new Set(vectors.map(({ key }) => key));
  const uses = runs.flatMap((run) =>
    (run.summary.calculations ?? []).flatMap(({ name, operands, lacking }, place) =>
      keys.has(name) && !lacking ? { run, name, operands, id: JSON.stringify([run.ensemble.name, name, place]) } : [],
    ),
  );
  for (const alike of groupsOf(uses, ({ id }) => id)) {
    const all = [...new Set(alike.flatMap(({ operands }) => operands.map(({ key }) => key)))];
    for (const { run, name, operands } of alike.filter((use) => use.operands.length < all.length)) {
      const own = new Set(operands.map(({ key }) => key));
      const absent = all.filter((key) => !own.has(key));
      const message = `it lacks ${formatList(absent, 5)}, so ${name} is calculated from fewer vectors than in the others`;
      call.warn(run.subject, 'missing-vector', message);
    }
  }
}
