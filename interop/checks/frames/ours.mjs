// Usage: ours.mjs FOLDER
// Applies each verb to the two tables in FOLDER, and writes the results beside them.
import { Frame } from '../../../dist/index.js';

const [folder] = process.argv.slice(2);
const left = await Frame.read(`${folder}/left.parquet`);
const right = await Frame.read(`${folder}/right.parquet`);
const statistics = ['count', 'mean', 'median', 'min', 'max', 'std', 'var', 'sum', 'p10'];
const join = (how) => left.join(right, { on: ['REAL', 'ZONE'], how, suffix: '_right' });

const results = {
  left_join: join('left'),
  inner_join: join('inner'),
  outer_join: join('outer'),
  groups: left.groupBy('ZONE', 'DATE').agg({ A: statistics }),
  assigned: left.assign({
    ARITHMETIC: '-A ** 2 + B * 3 - A / B',
    REMAINDER: 'A % B',
    FUNCTIONS: 'abs(A) + sqrt(B) + ln(B) + log10(B)',
    CHOICE: "ZONE == 'Upper' ? max(A, B) : min(A, B)",
    MEAN: 'mean(`[AB]`)',
    FUNCTION: (row) => row.A + row.B,
  }),
  filtered: left.filter({ A: { gt: -3, lte: 8 }, DATE: { gte: '2020-03-01' }, REAL: right.column('REAL') }),
  unique: Frame.from({ ZONE: left.unique('ZONE') }),
  trimmed: left.rename({ A: 'B', B: 'A' }).drop('ZONE').tail(7),
  described: left.describe(),
  pivoted: left.pivot({ index: ['REAL', 'DATE'], columns: 'ZONE', values: ['A', 'B'] }),
};
for (const [name, frame] of Object.entries(results)) await frame.write(`${folder}/${name}.parquet`);
await (await Frame.read(`${folder}/left.csv`)).write(`${folder}/from_csv.parquet`);
