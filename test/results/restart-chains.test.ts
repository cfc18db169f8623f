// Random chains of restarts, made from known rates. Every parent runs on past its restart, into a future that must not show.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openCase } from '../../src/ensemble/realization.js';
import { convert } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { summaryFiles } from '../support/summary-cases.js';

const DAY = 86_400_000;
const FREQUENCIES = ['daily', 'weekly', 'monthly', 'quarterly', 'yearly', '2D', 'W-TUE', '6MS', 'ME'];

/** Seconds into a day: midnight, a whole hour, or a well test's odd moment. */
const clock = fc.constantFrom(0, 0, 8 * 3600, 10 * 3600 + 17 * 60 + 23);
const report = fc.record({
  months: fc.integer({ min: 1, max: 4 }),
  seconds: clock,
  rate: fc.integer({ min: 0, max: 50 }).map((tens) => 10 * tens),
  smallSteps: fc.nat(2),
});
const run = fc.record({
  kept: fc.array(report, { minLength: 1, maxLength: 3 }),
  abandoned: fc.array(report, { maxLength: 3 }),
  formatted: fc.boolean(),
  split: fc.boolean(),
});
const chain = fc.record({
  year: fc.integer({ min: 1965, max: 2030 }),
  day: fc.constantFrom(1, 17),
  seconds: clock,
  // The later the reports, the coarser is their float32 TIME.
  idleYears: fc.constantFrom(0, 3, 30),
  runs: fc.array(run, { minLength: 1, maxLength: 4 }),
});

/** The files of a chain, and the true `{ time, rate, total }` at its start and at each report that its last run inherits. */
function simulate({ year, day, seconds, idleYears, runs }) {
  const origin = Date.UTC(year, 0, day, 0, 0, seconds);
  const truth = [{ time: origin, month: 12 * idleYears, rate: 0, total: 0 }];
  const files = {};
  runs.forEach(({ kept, abandoned, formatted, split }, n) => {
    const restartStep = truth.length - 1;
    const [steps, reports] = [[], []];
    let last = truth.at(-1);
    for (const planned of n === runs.length - 1 ? kept : [...kept, ...abandoned]) {
      const { rate, smallSteps } = planned;
      const month = last.month + planned.months;
      const end = Date.UTC(year, month, 1, 0, 0, planned.seconds);
      for (let step = smallSteps; step >= 0; step--) {
        const time = end - (step * (end - last.time)) / 3.1;
        steps.push({ time, month, rate, total: last.total + (rate * (time - last.time)) / DAY });
      }
      last = steps.at(-1);
      reports.push(steps.length - 1);
      if (reports.length <= kept.length) truth.push(last);
    }
    const written = summaryFiles({
      base: `run-${n}/CASE`,
      start: [day, 1, year, Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, 1e6 * (seconds % 60)],
      times: steps.map(({ time }) => (time - origin) / DAY),
      vectors: { FOPR: steps.map(({ rate }) => rate), FOPT: steps.map(({ total }) => total) },
      restart: n ? `../run-${n - 1}/CASE` : '',
      ...{ restartStep, reports, formatted, split },
    });
    Object.assign(files, written);
  });
  return { files, truth };
}

function trueValues(truth, time) {
  const next = truth.find((point) => point.time >= time);
  if (!next) return { rate: 0, total: truth.at(-1).total };
  return { rate: next.rate, total: next.total - (next.rate * (next.time - time)) / DAY };
}

/** A float32 TIME is off by up to 42 s after 30 years, in which a rate of 500 makes 0.25. */
const slackOf = (total) => 0.5 + 1e-6 * total;

async function expectTruth(realization, truth, options) {
  const rows = (await realization.getSmry({ ...options, strict: true })).toRows();
  const wrong = rows.filter(({ DATE, FOPR, FOPT }, row) => {
    const { rate, total } = trueValues(truth, DATE.getTime());
    return FOPR !== rate || !(Math.abs(FOPT - total) <= slackOf(total)) || FOPT < rows[row - 1]?.FOPT;
  });
  expect({ options, wrong }).toEqual({ options, wrong: [] });
  return rows;
}

test('the rates that a chain was made from are found again, and its totals never fall', async () => {
  const property = fc.asyncProperty(chain, fc.constantFrom('padded', 'whole'), async (drawn, periods) => {
    const { files, truth } = simulate(drawn);
    const root = tempFolder(files);
    const realization = await openCase(join(root, `run-${drawn.runs.length - 1}/CASE`));
    const reportDates = truth.slice(1).map(({ time }) => new Date(time));
    const startDate = drawn.idleYears ? `${drawn.year + drawn.idleYears}-01-01` : undefined;

    await expectTruth(realization, truth, { timeIndex: reportDates });
    for (const timeIndex of FREQUENCIES) await expectTruth(realization, truth, { timeIndex, periods, startDate });
    const window = { timeIndex: 'report', startDate: reportDates[0], endDate: reportDates.at(-1) };
    const reported = await realization.getSmry(window);
    expect([...reported.numbers('FOPR')]).toEqual(truth.slice(1).map(({ rate }) => rate));

    const between = await realization.getVolumetricRates({
      timeIndex: reportDates.concat(new Date(truth[0].time)),
      timeUnit: 'days',
    });
    truth.slice(1).forEach(({ rate, total }, row) => {
      expect(Math.abs(between.numbers('FOPR')[row] - rate)).toBeLessThan(slackOf(total) / 10);
    });
    const volumes = (await realization.getVolumetricRates({ timeIndex: 'yearly' })).numbers('FOPR').slice(0, -1);
    const { total } = truth.at(-1);
    expect(Math.abs(volumes.reduce((sum, volume) => sum + volume) - total)).toBeLessThan(slackOf(total));
    expect(Math.min(...volumes)).toBeGreaterThanOrEqual(0);

    const output = join(root, 'converted.arrow');
    await convert(realization, { output });
    await realization.loadSmry();
    for (const copy of [await openCase(output), realization.toVirtual()]) {
      for (const timeIndex of [reportDates, 'monthly', 'report']) {
        const options = { columnKeys: ['FOPR', 'FOPT'], timeIndex, periods: 'exact' };
        expect((await copy.getSmry(options)).toRows()).toEqual((await realization.getSmry(options)).toRows());
      }
    }
  });
  await fc.assert(property, { numRuns: 40 });
});
