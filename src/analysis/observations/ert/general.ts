import type { Call } from '../../../base/call.js';
import { DataError, UsageError } from '../../../base/errors.js';
import { formatCount } from '../../../base/wording.js';
import { place, warnAbout } from '../../../io/text/messages.js';
import type { TextOptions } from '../../../io/text/options.js';
import { collectGenData } from '../../../query/collect/index.js';
import { parseIndices } from '../../../query/open/discover.js';
import { getColumn } from '../../../table/column.js';
import { numbersOf } from '../../data.js';
import type { GeneralObservation } from '../model.js';
import { DeclarationKeys } from './block.js';
import { momentOf, TIME_KEYS } from './summary.js';
import type { ConfigText, Statement } from './syntax.js';

const KEYS = ['DATA', 'VALUE', 'ERROR', 'OBS_FILE', 'INDEX_LIST', 'INDEX_FILE', ...TIME_KEYS];

function loadNumbers(path: string, options: TextOptions, call: Call): number[] {
  const branch = call.branch();
  // Were the decimal mark guessed, a value and its error with a comma between them would be one number.
  const collector = collectGenData({ ...options, decimal: options.decimal ?? '.' }, branch);
  collector.add({ realization: 0 }, path);
  const numbers = Array.from(numbersOf(getColumn(collector.finish(), 'VALUE')));
  for (const { code, message } of branch.diagnostics) call.warn({ path }, code, message);
  const bad = numbers.findIndex((number) => !Number.isFinite(number));
  if (bad < 0) return numbers;
  throw new DataError('not-a-number', `its value number ${bad + 1} is not a finite number`, { path });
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

function loadPoints(
  block: DeclarationKeys,
  options: TextOptions,
  call: Call,
): { index: number; value: number; error: number }[] {
  const indexKey = block.oneOf('INDEX_LIST', 'INDEX_FILE');
  if (!block.oneOf('OBS_FILE', 'VALUE')) throw block.fault('needs OBS_FILE, or VALUE and ERROR');
  if (block.oneOf('OBS_FILE', 'ERROR') !== 'OBS_FILE') {
    if (indexKey && block.text(indexKey) !== '0') {
      const where = place(block.source.text, block.statement.keyword.at);
      warnAbout({ path: block.source.path }, call)(
        'unused-field',
        `${where}: as in ERT, a VALUE is compared with index 0, whatever ${indexKey} says`,
      );
    }
    return [{ index: 0, value: block.number('VALUE'), error: block.positive('ERROR') }];
  }
  const path = block.path('OBS_FILE');
  const numbers = loadNumbers(path, options, call);
  const count = numbers.length / 2;
  if (count % 1)
    throw new DataError(
      'bad-observation',
      `it has ${formatCount(numbers.length)} numbers, but needs a value and an error for each observation`,
      { path },
    );
  const indices =
    indexKey === 'INDEX_FILE'
      ? loadNumbers(block.path(indexKey), options, call)
      : indexKey
        ? listIndices(block, count)
        : undefined;
  if (indices && indices.length !== count)
    throw block.fault(
      `has ${indices.length > count ? 'more' : 'fewer'} indices than the ${formatCount(count)} values in ${path}`,
      indexKey,
    );
  if (indices?.some((index) => !Number.isInteger(index) || index < 0))
    throw block.invalid('INDEX_FILE', 'a file of whole numbers from 0');
  return Array.from({ length: count }, (_, n) => {
    const [value, error] = [numbers[2 * n], numbers[2 * n + 1]];
    if (error > 0) return { index: indices?.[n] ?? n, value, error };
    throw new DataError('bad-error', `observation number ${n + 1} has the error ${error}, which must be above 0`, {
      path,
    });
  });
}

export function loadGeneralObservations(
  source: ConfigText,
  statement: Statement,
  resultFiles: ReadonlyMap<string, string>,
  options: TextOptions,
  call: Call,
): GeneralObservation[] {
  const block = new DeclarationKeys(source, statement, KEYS);
  const key = block.text('DATA');
  // Older files give both a report step and its date, and ERT went by the step.
  const moment = block.has('RESTART') ? { step: block.count('RESTART') } : (momentOf(block) ?? { step: 0 });
  const when = 'step' in moment ? moment : { step: NaN, moment };
  const shared = { type: 'general', key, name: block.name, localpath: resultFiles.get(key), ...when } as const;
  return loadPoints(block, options, call).map((point) => ({ ...shared, ...point }));
}
