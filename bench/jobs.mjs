// The benchmark's jobs, on our side. peer.py has the same jobs under the same names.
const FEW = ['FOPT', 'FOPR', 'FWCT'];
const monthly = (columnKeys) => ({ columnKeys, timeIndex: 'monthly' });
const few = { data: 'summary', run: (ens) => ens.getSmry(monthly(FEW)) };

export const JOBS = {
  few,
  all: { data: 'summary', run: (ens) => ens.getSmry(monthly(['F*', 'W*'])) },
  stats: { data: 'summary', run: (ens) => ens.getSmryStats(monthly(['WOPR:*', 'WOPT:*'])) },
  grid: { data: 'grid', run: (ens) => ens.getEclgrid({ props: ['PERMX', 'PRESSURE'], report: 4, agg: 'mean' }) },
  text: { data: 'text', run: (ens) => (ens.parameters, ens.getDf('STATUS'), ens.loadCsv('volumes.csv')) },
  spread: { data: 'summary', run: (ens) => ens.getSmry(monthly(['FOPT', 'WLPR:OP_227', 'WBHP:OP_227'])) },
  esmry: few,
  csv: {
    data: 'summary',
    command: (glob, output) => ['smry', glob, '-k', 'F*', '-k', 'W*', '-t', 'monthly', '-o', output],
  },
};
