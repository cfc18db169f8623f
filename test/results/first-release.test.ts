// Files that the first release wrote, with its mistakes about time. test/data/early/README.md describes the runs.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../../src/ensemble/realization.js';
import { VirtualEnsemble } from '../../src/index.js';
import { DATA } from '../support/folders.js';
import { cells, codes, iso } from '../support/summary-cases.js';

const EARLY = join(DATA, 'early');
const RUNS = ['falling', 'rising', 'sound', 'orphan', 'morning'];
const converted = (name) => openCase(join(EARLY, `${name}.arrow`));
const saved = (table) => async (name) =>
  (await VirtualEnsemble.fromDisk(join(EARLY, table))).realization(RUNS.indexOf(name));
const causes = (frame) => frame.diagnostics.map(({ code }) => code).filter((code) => code !== 'missing-file');

describe.each([
  ['a converted file', converted],
  ['a saved raw table', saved('raw')],
])('%s', (_, open) => {
  test.each([
    ['falling', ['uncut-parent']],
    ['rising', ['uncut-parent']],
    ['sound', []],
  ])('of the restart %s gives %j', async (name, expected) => {
    expect(causes(await (await open(name)).getSmry())).toEqual(expected);
  });

  test('is not padded backwards', async () => {
    const frame = await (
      await open('orphan')
    ).getSmry({ columnKeys: 'FOPT', timeIndex: 'quarterly', periods: 'padded' });
    expect(cells(frame)).toEqual([['2020-07-01', 6920]]);
  });

  test('has its dates rounded', async () => {
    const run = await open('morning');
    expect((await run.getSmryDates({ timeIndex: 'raw' })).map(iso)).toEqual(['2020-02-01', '2020-03-01', '2020-04-01']);
    const frame = await run.getSmry({ columnKeys: 'FOPR', timeIndex: 'monthly' });
    expect([[...frame.numbers('FOPR')], codes(frame)]).toEqual([[0, 100, 200, 50], []]);
  });

  test('has its kinds corrected', async () => {
    const { FPRH, FGMTR, FOPT } = await (await open('sound')).getSmryMeta();
    expect([FPRH.isHistorical, FGMTR.isTotal, FOPT.isTotal]).toEqual([false, false, true]);
  });
});

test.each([
  ['falling', ['uncut-parent']],
  ['morning', ['stored-summary']],
  ['sound', []],
])('a saved monthly table of %s cannot be corrected, and gives %j', async (name, expected) => {
  expect(causes(await (await saved('monthly')(name)).getSmry({ timeIndex: 'monthly' }))).toEqual(expected);
});
