import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { loadParquetRecords } from '../../../src/io/tables/parquet/read.js';
import { DATA } from '../../support/folders.js';
import { range } from '../../support/grid-cases.js';

test.each(['lists-v1.parquet', 'lists-v2.parquet'])('%s gives its lists, empty and missing ones too', async (name) => {
  const zones = [['Upper', 'Lower'], [], null, [null, 'Upper']];
  expect(await loadParquetRecords(join(DATA, 'tables', name), new Call('test'))).toEqual(
    range(24, (row) => ({ ROW: row, CELL: [row, row + 1, row + 2], ZONES: zones[row % 4], NONE: [] })),
  );
});
