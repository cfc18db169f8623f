import type { Call } from '../../base/call.js';
import { DataError, UsageError } from '../../base/errors.js';
import { adviseOn, spell } from '../../base/spelling.js';
import { formatCount, formatList } from '../../base/wording.js';
import type { Scope } from '../../model/scope.js';
import { describe, hasUnitError, type Observation } from '../observations/model.js';
import { type Comparison, evaluate } from './evaluate.js';

/** What each mismatch is divided by. */
function errorsOf(list: readonly Observation[], defaultError: number | undefined, call: Call): number[] {
  const errors = list.map((one) =>
    Number.isNaN(one.error) ? (defaultError ?? (hasUnitError(one) ? 1 : NaN)) : one.error,
  );
  const bad = [...errors.keys()].filter((n) => !(errors[n] > 0));
  if (bad.length) {
    const [first] = bad;
    const has = Number.isNaN(errors[first]) ? 'has no error' : `has the error ${errors[first]}`;
    const more = bad.length > 1 ? ` (and ${formatCount(bad.length - 1)} more lack a usable one)` : '';
    const advice = Number.isNaN(errors[first])
      ? `Give it one${adviseOn('defaultError', (option) => `, or set ${option}`)}.`
      : 'It must be above 0.';
    throw new DataError(
      'bad-error',
      `${call.name} needs each observation's error, but ${describe(list[first])} ${has}${more}. ${advice}`,
    );
  }
  const assumed = defaultError === undefined ? list.filter(hasUnitError).map(describe) : [];
  if (assumed.length) call.warn({}, 'unit-error', `no error is given for ${formatList(assumed, 3)}, so 1 is used`);
  return errors;
}

/** `evaluate`, and the error of each observation. One that lacks a usable error is refused before any value is read. */
export async function evaluateWithErrors(
  scope: Scope,
  given: readonly Observation[],
  defaultError: number | undefined,
  call: Call,
): Promise<Comparison & { errors: number[] }> {
  if (defaultError !== undefined && !(defaultError > 0 && defaultError < Infinity))
    throw new UsageError('bad-option', `${call.name}: ${spell('defaultError')} must be above 0, not ${defaultError}.`);
  let errors: number[] = [];
  const comparison = await evaluate(scope, given, call, (list) => {
    errors = errorsOf(list, defaultError, call);
  });
  return { ...comparison, errors };
}
