import type { Call } from '../../base/call.js';
import { realsOf } from '../../model/rows.js';
import type { Part } from '../../model/scope.js';
import { getColumn } from '../../table/column.js';
import { groupRows } from '../../table/group.js';
import { takeColumn } from '../../table/rows.js';
import { numbersOf } from '../../results/tables/fetch.js';
import { describeGroup, groupNames } from '../../results/volumes/sums.js';
import { partVolumes } from '../../results/volumes/tables.js';
import type { VolumeResponse } from './options.js';
import type { ResponseValues } from './response.js';

/** One column of an ensemble's volumes, as a response for each group. */
export async function volumeResponses(part: Part, response: VolumeResponse, call: Call): Promise<ResponseValues[]> {
  const { volumes: path, column } = response;
  const sums = await partVolumes(part, path, response, call);
  const [by, reals] = [groupNames(response), realsOf(sums)];
  const chosen = getColumn(sums, column.toUpperCase(), `The table of volumes from ${path}`);
  const numbers = numbersOf(chosen);
  return groupRows(sums, by).map((rows) => ({
    label: `${chosen.name} in ${path}${by.length ? ` (${describeGroup(sums, by, rows[0])})` : ''}`,
    values: new Map(Array.from(rows, (row) => [reals[row], numbers[row]])),
    group: by.map((name) => takeColumn(getColumn(sums, name), [rows[0]])),
  }));
}
