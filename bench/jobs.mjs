// The benchmark's jobs, on our side. A job has:
//   data     the kind of ensemble; a new kind is a script make-KIND.mjs
//   run      what a user's script would do, or `command`, the arguments of the command line
//   toFrame  turns what `run` gives into a frame, for the comparison, if it is not one
//   output   the extension of the file that a command writes. By default csv
//   files    the names of the files that the plain-read floor reads
//   peer     a function of the job's name (or `sameAs`) in rivals/PEER_jobs.py. By default fmu-ensemble; null for none
//   script   true if rivals/script_jobs.py has it too
//   rivals   more of those, run with --rivals
//   check    false if the peer's result cannot be compared with ours by compare.py
//   extra    true if it runs only when it is named
import { Frame, Observations } from 'fmu-frames';
import { POINTS } from './rft-points.mjs';

const FEW = ['FOPT', 'FOPR', 'FWCT'];
const monthly = (columnKeys) => ({ columnKeys, timeIndex: 'monthly' });
const summary = { data: 'summary', files: /\.(SMSPEC|UNSMRY)$/ };
const alone = { ...summary, extra: true, peer: null };

/** 2,000 observations: 10 dates of 200 vectors, from all parts of the record. */
function observations() {
  const dates = Array.from({ length: 10 }, (_, n) => `${2021 + 2 * n}-03-15`);
  const keys = Array.from({ length: 200 }, (_, n) => `W${['OPR', 'OPT', 'WCT', 'GOR', 'BHP'][n % 5]}:OP_${n + 1}`);
  const smry = keys.map((key) => ({ key, observations: dates.map((date) => ({ date, value: 500, error: 50 })) }));
  return new Observations({ smry });
}

function rftObservations() {
  const rft = POINTS.map(({ well, east, north, tvd }) => ({
    well,
    date: '2020-07-01',
    observations: [{ east, north, tvd, value: 200, error: 3 }],
  }));
  return new Observations({ rft });
}

function prices() {
  return Frame.from(Array.from({ length: 40 }, (_, n) => ({ YEAR: 2020 + n, OIL: 400 + n, GAS: 0.2, COST: 1e8 })));
}

export const JOBS = {
  few: {
    ...summary,
    script: true,
    run: (ens) => ens.getSmry(monthly(FEW)),
    rivals: ['small reads', 'opm', 'resfo-utilities', 'webviz'],
  },
  all: { ...summary, script: true, run: (ens) => ens.getSmry(monthly(['F*', 'W*'])) },
  stats: { ...summary, script: true, run: (ens) => ens.getSmryStats(monthly(['WOPR:*', 'WOPT:*'])) },
  grid: {
    data: 'grid',
    files: /\.(EGRID|INIT|UNRST)$/,
    run: (ens) => ens.getEclgrid({ props: ['PERMX', 'PRESSURE'], report: 4, agg: 'mean' }),
  },
  text: {
    data: 'text',
    files: /./,
    async run(ens) {
      await ens.preload();
      return (ens.parameters, ens.getDf('STATUS'), ens.loadCsv('volumes.csv'));
    },
  },
  means: {
    data: 'grid',
    files: /\.(INIT|UNRST)$/,
    peer: null,
    script: true,
    run: (ens) => ens.getEclgrid({ props: ['PERMX', 'PRESSURE'], report: 4, agg: 'mean', geometry: 'none' }),
  },
  // The benchmark's grids have no FIPNUM, so the layers are the regions.
  regions: {
    data: 'grid',
    files: /\.(INIT|UNRST)$/,
    peer: null,
    script: true,
    run: (ens) => ens.getRegions({ by: 'k', sum: { OIL: 'PORV * SOIL' }, mean: { P: 'PRESSURE' }, report: 4 }),
    toFrame: (frame) => frame.select('REAL', 'k', 'OIL', 'P'),
  },
  // xtgeo takes a minute for each grid, and differs at some of the outermost nodes. interop/checks/cells.sh compares the maps.
  map: {
    data: 'grid',
    files: /\.(EGRID|INIT|UNRST)$/,
    peer: 'xtgeo',
    extra: true,
    check: false,
    run: (ens) => ens.getGridMap({ sum: 'DZ * PORO * SOIL', report: 4, cellSize: 50 }),
    toFrame: (surface) => surface.toFrame().select('i', 'j', 'VALUE'),
  },
  table: { data: 'text', files: /\.csv$/, peer: null, script: true, run: (ens) => ens.loadCsv('volumes.csv') },
  arrow: { data: 'converted', files: /\.arrow$/, peer: null, run: (ens) => ens.getSmry(monthly(FEW)) },
  misfit: { ...summary, peer: null, run: (ens) => observations().misfit(ens) },
  surfaces: {
    data: 'surfaces',
    files: /\.gri$/,
    peer: 'xtgeo',
    run: (ens) => ens.getSurface('top.gri', { agg: ['mean', 'p10', 'p90'] }),
    toFrame: (surface) => surface.toFrame().select('i', 'j', 'VALUE_*'),
  },
  rft: {
    data: 'rft',
    files: /\.(EGRID|RFT)$/,
    peer: 'resfo-utilities',
    run: (ens) => rftObservations().rftTable(ens),
    toFrame: (frame) => frame.select('REAL', 'i', 'j', 'k'),
  },
  spread: { ...summary, extra: true, run: (ens) => ens.getSmry(monthly(['FOPT', 'WLPR:OP_227', 'WBHP:OP_227'])) },
  raw: { ...summary, extra: true, run: (ens) => ens.getSmry({ columnKeys: FEW }) },
  restart: { ...summary, data: 'restart', extra: true, sameAs: 'few', run: (ens) => ens.getSmry(monthly(FEW)) },
  // Each of these two is to take at most twice as long as the reading that follows it.
  events: { ...alone, run: (ens) => ens.getEvents('`WWCT:*` > 0.5') },
  'events-read': { ...alone, run: (ens) => ens.getSmry({ columnKeys: 'WWCT:*' }) },
  npv: {
    ...alone,
    run: (ens) =>
      ens.getPresentValue('FOPT * OIL + FGPT * GAS - COST', { prices: prices(), discountRate: 0.08, discountTo: 2020 }),
  },
  'npv-read': { ...alone, run: (ens) => ens.getSmry({ columnKeys: ['FOPT', 'FGPT'], timeIndex: 'yearly' }) },
  csv: {
    ...summary,
    extra: true,
    check: false,
    command: (glob, output) => ['smry', glob, '-k', 'F*', '-k', 'W*', '-t', 'monthly', '-o', output],
  },
};
