// The expected values were computed with resdata 6.3 and numpy.
import { expect, test } from 'vitest';
import { reportDatesTable } from '../../../src/results/grid/listings.js';
import { alone, grid, plainly, TERN_RUNS } from '../../support/grid-cases.js';

test('report dates, with the cut and the missing realization named', async () => {
  expect(await plainly((call) => reportDatesTable(alone(TERN_RUNS), call))).toMatchObject({
    DATE: ['2020-01-01', '2021-07-01', '2023-01-01', '2024-07-01'].map(Date.parse),
    warnings: ['5 truncated', '6 missing-file'],
  });
});

test('a cell lies where resdata puts it', async () => {
  const cells = await grid(TERN_RUNS);
  const at = (...names) => names.map((name) => cells[name][500]);
  expect([cells.i.length, ...at('i', 'j', 'k', 'active')]).toEqual([14 * 18 * 4, 10, 17, 1, 487]);
  expect(at('x8', 'y8', 'z8', 'cell_x', 'cell_y', 'cell_z')).toEqual(
    [456069.0324, 6787589.4782, 2099.46, 456046.1024, 6787505.0226, 2085.385].map((value) => expect.closeTo(value, 2)),
  );
});

// Each figure is the mean over cells of the value times the cell's number from 1, so a misplaced value changes it.
// Realization 5 counts in PERMX, but its restart file ends before report 3.
test.each([
  ['mean', [203923.798026, 148672.687106, 204.302364954]],
  ['std', [169973.00385, 12689.432627, 40.7295668553]],
  ['p10', [76859.0030553, 135698.802656, 170.025533162]],
])('the %s of PERMX, PRESSURE and SOIL', async (agg, figures) => {
  const props = ['PERMX', 'PRESSURE', 'SOIL'];
  const cells = await grid(TERN_RUNS, { props, agg, report: 3, geometry: 'none' });
  for (const [n, name] of props.entries()) {
    const figure = cells[name].reduce((sum, value, cell) => sum + value * (cell + 1), 0) / cells[name].length;
    expect(figure / figures[n]).toBeCloseTo(1, 10);
  }
  expect(cells.warnings).toContain('5 missing-report');
});
