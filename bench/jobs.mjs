// The benchmark's jobs, on our side. peer.py has the same jobs under the same names, but for those that run alone.
import { Observations } from 'fmu-frames';

const FEW = ['FOPT', 'FOPR', 'FWCT'];
const monthly = (columnKeys) => ({ columnKeys, timeIndex: 'monthly' });
const few = { data: 'summary', run: (ens) => ens.getSmry(monthly(FEW)) };

/** 2,000 observations: 10 dates of 200 vectors, from all parts of the record. */
function observations() {
  const dates = Array.from({ length: 10 }, (_, n) => `${2021 + 2 * n}-03-15`);
  const keys = Array.from({ length: 200 }, (_, n) => `W${['OPR', 'OPT', 'WCT', 'GOR', 'BHP'][n % 5]}:OP_${n + 1}`);
  const smry = keys.map((key) => ({ key, observations: dates.map((date) => ({ date, value: 500, error: 50 })) }));
  return new Observations({ smry });
}

export const JOBS = {
  few,
  all: { data: 'summary', run: (ens) => ens.getSmry(monthly(['F*', 'W*'])) },
  stats: { data: 'summary', run: (ens) => ens.getSmryStats(monthly(['WOPR:*', 'WOPT:*'])) },
  grid: { data: 'grid', run: (ens) => ens.getEclgrid({ props: ['PERMX', 'PRESSURE'], report: 4, agg: 'mean' }) },
  text: { data: 'text', run: (ens) => (ens.parameters, ens.getDf('STATUS'), ens.loadCsv('volumes.csv')) },
  spread: { data: 'summary', run: (ens) => ens.getSmry(monthly(['FOPT', 'WLPR:OP_227', 'WBHP:OP_227'])) },
  esmry: few,
  misfit: { data: 'summary', alone: true, run: (ens) => observations().misfit(ens) },
  csv: {
    data: 'summary',
    command: (glob, output) => ['smry', glob, '-k', 'F*', '-k', 'W*', '-t', 'monthly', '-o', output],
  },
};
