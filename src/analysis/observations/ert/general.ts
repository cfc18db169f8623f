import type { Call } from '../../../base/call.js';
import { DataError, UsageError } from '../../../base/errors.js';
import { parseIndices } from '../../../base/options.js';
import { formatCount } from '../../../base/wording.js';
import { loadText } from '../../../io/text/load.js';
import { quote, warnAbout } from '../../../io/text/messages.js';
import { parseNumber } from '../../../io/text/numbers.js';
import { delimiterOf, type TextOptions } from '../../../io/text/options.js';
import { defaultName, type GeneralObservation } from '../model.js';
import { DeclarationKeys } from './block.js';
import type { ObservationReading } from './main-config.js';
import { momentOf, TIME_KEYS } from './summary.js';
import type { Statement } from './syntax.js';

const KEYS = ['DATA', 'VALUE', 'ERROR', 'OBS_FILE', 'INDEX_LIST', 'INDEX_FILE', ...TIME_KEYS];

/** The numbers of a file, as numpy reads them for ERT: with blanks between them, and comments from any `#` on. */
function loadNumbers(path: string, options: TextOptions, call: Call): number[] {
  const lines = loadText(path, options, warnAbout({ path }, call)).split('\n');
  const delimiter = delimiterOf(options) ?? ' ';
  // Were the decimal mark guessed, a value and its error with a comma between them would be one number.
  const withPoint = (word: string) => (options.decimal === ',' ? word.replace(',', '.') : word);
  const numbers = lines.flatMap((line, n) => {
    const words = line.split('#', 1)[0].replaceAll(delimiter, ' ').match(/\S+/g) ?? [];
    const comment = words.findIndex((word) => word.startsWith('--'));
    return words.slice(0, comment < 0 ? undefined : comment).map((word) => {
      const number = parseNumber(withPoint(word));
      if (Number.isFinite(number)) return number;
      throw new DataError('not-a-number', `${quote(word)} on line ${n + 1} is not a finite number`, { path });
    });
  });
  if (!numbers.length) throw new DataError('empty-file', 'it has no values', { path });
  return numbers;
}

/** The indices of `INDEX_LIST`, ascending and each once. It stops once there are more than `most`. */
function listIndices(block: DeclarationKeys, most: number): number[] {
  let ranges: [number, number][];
  try {
    ranges = parseIndices('INDEX_LIST', block.text('INDEX_LIST').replace(/,$/, ''));
  } catch (error) {
    throw error instanceof UsageError ? block.invalid('INDEX_LIST', 'a list such as 0,2,5-9') : error;
  }
  const indices = new Set<number>();
  for (const [from, to] of ranges)
    for (let index = from; index <= to && indices.size <= most; index++) indices.add(index);
  return [...indices].sort((a, b) => a - b);
}

/** The indices of `INDEX_LIST` or `INDEX_FILE`, if there is one. A list is cut a little after `most`. */
function loadIndices(block: DeclarationKeys, most: number, options: TextOptions): number[] | undefined {
  const key = block.oneOf('INDEX_LIST', 'INDEX_FILE');
  if (key === undefined) return undefined;
  if (key === 'INDEX_LIST') return listIndices(block, most);
  const indices = loadNumbers(block.path(key), options, block.call);
  if (indices.every((index) => Number.isInteger(index) && index >= 0)) return indices;
  throw block.invalid(key, 'a file of whole numbers from 0');
}

/** The index that a lone `VALUE` is compared with. ERT has changed its mind on this, so any but 0 gets a diagnostic. */
function indexOfValue(block: DeclarationKeys, options: TextOptions): number {
  const indices = loadIndices(block, 1, options) ?? [0];
  if (indices.length > 1) {
    block.warn('unused-field', 'one VALUE has several indices; as in ERT from 20 on, it is compared with index 0');
    return 0;
  }
  const [index] = indices;
  if (index > 0)
    block.warn(
      'ambiguous-index',
      `VALUE is compared with index ${index}, as up to ERT 19; later releases take index 0`,
    );
  return index;
}

function loadPoints(block: DeclarationKeys, options: TextOptions): { index: number; value: number; error: number }[] {
  const { call } = block;
  if (!block.oneOf('OBS_FILE', 'VALUE')) throw block.fault('needs OBS_FILE, or VALUE and ERROR');
  if (block.oneOf('OBS_FILE', 'ERROR') !== 'OBS_FILE')
    return [{ index: indexOfValue(block, options), value: block.number('VALUE'), error: block.positive('ERROR') }];
  const path = block.path('OBS_FILE');
  const numbers = loadNumbers(path, options, call);
  const count = numbers.length / 2;
  if (count % 1)
    throw new DataError(
      'bad-observation',
      `it has ${formatCount(numbers.length)} numbers, but needs a value and an error for each observation`,
      { path },
    );
  const indices = loadIndices(block, count, options);
  if (indices && indices.length !== count)
    throw block.fault(
      `has ${indices.length > count ? 'more' : 'fewer'} indices than the ${formatCount(count)} values in ${path}`,
      block.oneOf('INDEX_LIST', 'INDEX_FILE'),
    );
  return Array.from({ length: count }, (_, n) => {
    const [value, error] = [numbers[2 * n], numbers[2 * n + 1]];
    if (error > 0) return { index: indices?.[n] ?? n, value, error };
    throw new DataError('bad-error', `observation number ${n + 1} has the error ${error}, which must be above 0`, {
      path,
    });
  });
}

export function loadGeneralObservations(
  statement: Statement,
  { settings, options, call }: ObservationReading,
): GeneralObservation[] {
  const block = new DeclarationKeys(statement, KEYS, call);
  const key = block.text('DATA');
  const localpath = settings.resultFiles.get(key);
  const moment = momentOf(block) ?? { step: 0 };
  const when = 'step' in moment ? moment : { step: NaN, moment };
  const shared = { type: 'general', key, localpath, ...when } as const;
  return loadPoints(block, options).map((point) => ({
    ...shared,
    ...point,
    name: block.name ?? defaultName({ ...shared, ...point }),
  }));
}
