import { join } from 'node:path';
import { Call } from '../../../base/call.js';
import { FmuError } from '../../../base/errors.js';
import { workAhead } from '../../../base/side-by-side.js';
import { isDateText } from '../../../io/text/dates.js';
import { findLines } from '../../../io/text/key-values.js';
import { loadTextAsync } from '../../../io/text/load.js';
import { isNumberText } from '../../../io/text/numbers.js';
import { leavesOf, type ResultsState } from '../../../model/state.js';
import { withIndex } from '../../../realization/member.js';
import { type MemberOnDisk, membersOnDisk } from './gather.js';

/** A kind of file in a runpath. Each has a loader: `loadTxt`, `loadScalar` and so on. */
export type FileType = 'txt' | 'scalar' | 'gen-data' | 'csv' | 'json' | 'table';

interface GuessOptions {
  readonly encoding?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Files that are looked at. A few of them may be empty, or hold an error message. */
const SAMPLE = 7;

const isValue = (word: string) => isNumberText(word) || isDateText(word);

/** Whether lines are a row of names above rows of values, and not a key and its value each. */
function isTable([header, ...rows]: readonly string[][]): boolean {
  if (header.length < 2 || !rows.length || header.some(isValue)) return false;
  if (header.length === 2) return rows.every(([first]) => isValue(first));
  return rows.every((row) => row.length === header.length) && rows.some((row) => row.some(isValue));
}

function typeOf(text: string): FileType | undefined {
  const lines = findLines(text.slice(0, 65_536)).map((line) => text.slice(...line).trim());
  if (text.length > 65_536 && lines.length > 1) lines.pop();
  if (!lines.length) return undefined;
  const [first, second = ''] = lines;
  const pair = /^([^\s=,;]+)\s*[=,;]\s*(\S+)$/.exec(first);
  if (pair && !isValue(pair[1]) && isNumberText(pair[2])) return 'txt';
  if (lines.length === 1 && (isNumberText(first) || !/\s/.test(first))) return 'scalar';
  if (first.split(/\s+/).every((word) => isNumberText(word))) return 'gen-data';
  const isHeader =
    /[,;]/.test(first.split(/\s/)[0]) ||
    (first.includes('\t') && !first.split('\t').some((word) => isNumberText(word)) && second.split('\t').length > 2) ||
    [/[,;|\t]/, /(?<!\s)\s+/, /(?<!\s)\s{2,}/].some((gap) =>
      isTable(lines.map((line) => line.split(gap).map((word) => word.trim()))),
    );
  return isHeader ? 'csv' : 'txt';
}

/** What a file in the runpaths is: by its extension, else by the lines of most of the first realizations' files. */
export async function guessFileType(state: ResultsState, key: string, options: GuessOptions): Promise<FileType> {
  if (/\.[ct]sv$/i.test(key)) return 'csv';
  if (/\.json$/i.test(key)) return 'json';
  if (/\.(arrows?|ipc|feather|parquet|xlsx)$/i.test(key)) return 'table';
  const guessOne = async (member: MemberOnDisk, own: Call) => {
    const path = join(member.runpath, withIndex(key, member));
    try {
      return typeOf(await loadTextAsync(path, own, { encoding: options.encoding }));
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
      return undefined; // Loading the file reports it.
    }
  };
  const members = membersOnDisk(state.ensembles.flatMap(leavesOf).flatMap((ensemble) => ensemble.members));
  const types: FileType[] = [];
  for await (const type of workAhead(members, new Call('loadFile', { signal: options.signal }), guessOne, 4)) {
    if (type) types.push(type);
    if (types.length === SAMPLE) break;
  }
  const count = (type: FileType) => types.filter((other) => other === type).length;
  return types.toSorted((a, b) => count(b) - count(a))[0] ?? 'txt';
}
