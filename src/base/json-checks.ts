// Checks of the JSON that we write ourselves, and may get back damaged. A format is stated once: its type is that of its check.

export type Check<T> = (value: unknown) => value is T;
export type Checked<C> = C extends Check<infer T> ? T : never;

type OptionalKeys<Fields> = { [K in keyof Fields]: undefined extends Checked<Fields[K]> ? K : never }[keyof Fields];
type Fitting<Fields> = { [K in keyof Fields]: Checked<Fields[K]> };
type RecordOf<Fields> = Fitting<Omit<Fields, OptionalKeys<Fields>>> & Partial<Fitting<Fields>>;

export const text = (value: unknown) => typeof value === 'string';
export const flag = (value: unknown) => typeof value === 'boolean';
export const whole = (value: unknown): value is number => Number.isSafeInteger(value);
/** Milliseconds since 1970. */
export const time = (value: unknown): value is number => typeof value === 'number' && Math.abs(value) < 8e15;

export function oneOf<const T>(...choices: T[]): Check<T> {
  return (value): value is T => choices.includes(value as T);
}

export function optional<T>(check: Check<T>): Check<T | undefined> {
  return (value) => value === undefined || check(value);
}

export function list<T>(check: Check<T>): Check<readonly T[]> {
  return (value): value is T[] => Array.isArray(value) && value.every(check);
}

export function tuple<Parts extends Check<unknown>[]>(...parts: Parts): Check<Readonly<Fitting<Parts>>> {
  return (value): value is Fitting<Parts> => Array.isArray(value) && parts.every((check, n) => check(value[n]));
}

/** Other fields are passed over, so that a later release may add some. */
export function record<Fields extends Record<string, Check<unknown>>>(fields: Fields): Check<RecordOf<Fields>> {
  return (value): value is RecordOf<Fields> =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(fields).every(([name, check]) => check(Reflect.get(value, name)));
}
