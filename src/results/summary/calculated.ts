// Gives opened summaries their ensemble's calculated vectors, and tells where those cannot be trusted.
import { type Call, CallError } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { remember } from '../../base/remember.js';
import { formatList, suggest } from '../../base/wording.js';
import type { Catalog } from '../../eclipse/summary/catalog.js';
import type { Part } from '../../model/scope.js';
import { matchNames } from '../../table/choose-columns.js';
import type { Calculation } from '../../table/expression/calculations.js';
import { namesIn, pointAt } from '../../table/expression/tree.js';
import { holdsVector } from './calculate.js';
import type { OpenRun } from './open.js';
import type { SmryRequest } from './options.js';
import { bindCalculations, type BoundCalculation, neededFor, withCalculatedVectors } from './run/calculations.js';
import type { Summary } from './run/summary.js';

/** The calculations whose names match, and those that they use. */
function askedFor<T extends Calculation>(calculations: readonly T[], patterns: readonly string[]): T[] {
  const names = calculations.map(({ name }) => name);
  const asked = patterns.flatMap((pattern) => matchNames(pattern, names));
  return neededFor(calculations, asked);
}

/** One part's calculations, for one request. Realizations that share a layout go on sharing one. */
function toCalculator(part: Part, request: SmryRequest) {
  const { calculations = [] } = part;
  const asked = askedFor(calculations, request.patterns);
  const operands = asked.flatMap(({ expression }) => namesIn(expression.root).map(({ name }) => name));
  const options = { kinds: request.kinds, isInternalized: (name: string) => holdsVector(part, name) };
  return {
    /** The request with the operands too, since it decides which internalized tables are opened. */
    operandRequest: { ...request, patterns: [...request.patterns, ...operands] },
    layoutOf: remember((catalog: Catalog) => bindCalculations(calculations, catalog, options)),
  };
}

/** The calculators of one call. */
class Calculators {
  readonly of = remember((part: Part) => remember((request: SmryRequest) => toCalculator(part, request)));
}

/** The summary that `open` gives, with the part's calculated vectors if it has any. */
export async function openCalculated(
  part: Part,
  request: SmryRequest,
  call: Call,
  open: (request: SmryRequest) => Promise<Summary> | Summary,
): Promise<Summary> {
  if (!part.calculations) return open(request);
  const { operandRequest, layoutOf } = call.shared(Calculators).of(part)(request);
  const summary = await open(operandRequest);
  return withCalculatedVectors(summary, layoutOf(summary.catalog));
}

/** The calculations in the runs' layouts that some keys or wildcards ask for. */
function calculationsIn(runs: readonly OpenRun[], patterns: readonly string[]): BoundCalculation[] {
  return askedFor([...new Set(runs.flatMap(({ summary }) => summary.calculations ?? []))], patterns);
}

/** The error for a pattern that asks for a calculated vector which no run can give, with the reason. */
export function unknownOperand(runs: readonly OpenRun[], pattern: string): NotFoundError | undefined {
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
export function checkCalculations(runs: readonly OpenRun[], patterns: readonly string[]): void {
  if (!runs.some(({ summary }) => summary.calculations?.length)) return;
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
export function describeLack({ calculations }: Summary, key: string): string {
  const lacking = calculations?.find((one) => one.name === key && one.lacking)?.lacking;
  return lacking ? `${lacking.node.name} for ${key}` : key;
}

/** Warns of each run in which a wildcard stands for fewer vectors than in others of its ensemble. */
export function warnOfFewerOperands(runs: readonly OpenRun[], keys: ReadonlySet<string>, call: Call): void {
  const uses = runs.flatMap((run) =>
    (run.summary.calculations ?? []).flatMap(({ name, operands, lacking }, place) =>
      keys.has(name) && !lacking ? { run, name, operands, id: JSON.stringify([run.part.name, name, place]) } : [],
    ),
  );
  const everywhere = new Map<string, Set<string>>();
  for (const { id, operands } of uses) {
    const all = everywhere.get(id) ?? new Set();
    for (const { key } of operands) all.add(key);
    everywhere.set(id, all);
  }
  for (const { run, name, operands, id } of uses) {
    const own = new Set(operands.map(({ key }) => key));
    const absent = [...(everywhere.get(id) ?? [])].filter((key) => !own.has(key));
    if (!absent.length) continue;
    const message = `it lacks ${formatList(absent, 5)}, so ${name} is calculated from fewer vectors than in the others`;
    call.warn(run.subject, 'missing-vector', message);
  }
}
