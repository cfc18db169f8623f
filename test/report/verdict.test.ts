import { expect, test } from 'vitest';
import { EnsembleSet, Observations } from '../../src/index.js';
import { reportHtml } from '../../src/plot.js';
import { textsOf } from '../support/figures.js';
import { tempFolder } from '../support/folders.js';
import { openReport } from '../support/report-data.js';
import { ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const run = (a) => ({
  ...summaryFiles({ times: [10], vectors: { FOPR: [a], 'WOPT:P': [10 * a], 'WOPTH:P': [100] } }),
  'parameters.txt': `A ${a}\n`,
  OK: '',
});
const files = (values, name) => ensembleFiles(values.map(run), name);
const observations = new Observations({
  smry: [{ key: 'FOPR', observations: [{ date: '2020-01-11', value: 10, error: 1 }] }],
});

async function verdictOf(all, options, ensembles) {
  const set = await EnsembleSet.open('case', tempFolder(all), { ensembles });
  const { page } = await openReport(await reportHtml(set, options));
  for (const link of page.querySelectorAll('#verdict a'))
    expect(page.querySelector(`section${link.getAttribute('href')}`)).toBeTruthy();
  return textsOf(page, '#verdict a:not([href="#warnings"])');
}

test('the report opens with the runs, the match, the wells, the parameters and the outliers', async () => {
  const all = { ...files([10, 20, 30], 'iter-0'), ...files([14.5, 15, 15.5], 'iter-1') };
  expect(await verdictOf(all, { observations })).toEqual([
    'Runs 6 of 6 runs succeeded',
    'Match Improved by 75%: the median misfit per observation went from 100 in iter-0 to 25 in iter-1',
    'Worst wells P WOPT +50% against the history in iter-1',
    'Parameters 1 of 1 collapsed in iter-1. Spread left: A 5%',
    'Outliers 1 of 1 observation in iter-1: FOPR at 2020-01-11',
  ]);
}, 30_000);

test('it says nothing of an update or a match where there is none', async () => {
  expect(await verdictOf(files([8, 10], 'iter-0'))).toEqual([
    'Runs 2 of 2 runs succeeded',
    'Worst wells P WOPT −10% against the history in iter-0',
  ]);
});

test('it gives no direction between ensembles whose names tell no order', async () => {
  // By the alphabet, `tuned` would be the prior, and the match would have got worse.
  const all = { ...files([14.5, 15, 15.5], 'tuned'), ...files([10, 20, 30], 'untuned') };
  const verdict = await verdictOf(all, { observations }, '*');
  expect(verdict.filter((line) => /^(Match|Parameters)/.test(line))).toEqual([
    'Match The median misfit per observation is 25 in tuned and 100 in untuned',
  ]);
});
