// Every command, as it is timed: its arguments for an input. See calls.mjs for what an input has.

const YEARLY = ['-t', 'yearly'];
const observations = ({ at }) => at('observations.yml');

/** A command on the ensemble, which writes a file of the given type. A function among `rest` is given the input. */
function writing(type, ...rest) {
  return (input) => [
    input.folder,
    ...rest.map((argument) => (typeof argument === 'function' ? argument(input) : argument)),
    ...['-o', input.out(`result.${type}`)],
  ];
}

export const COMMANDS = {
  keys: writing('csv'),
  smry: writing('csv', ...YEARLY),
  stats: writing('csv', ...YEARLY, '-k', 'F*,WO*'),
  rates: writing('parquet', ...YEARLY),
  params: writing('csv'),
  collect: writing('arrow', 'wells.csv'),
  status: writing('csv'),
  grid: writing('csv', '-k', 'PERMX,PRESSURE', '-n', '2'),
  regions: writing('csv', '-b', 'FIPNUM', '-u', 'WATER=PORV*SWAT', '-n', '2'),
  'grid-map': writing('gri', '-u', 'PORV*SWAT', '-n', '2'),
  events: writing('csv', '`WWCT:*` > 900'),
  npv: writing('csv', 'FOPT * 70 - FWPT', '-d', '0.08', '-y', '2025'),
  wells: writing('csv'),
  check: writing('csv', '-s', '0.5', '-a', 'FOPT >= 0'),
  surface: writing('gri', 'top.gri'),
  volumes: writing('csv', 'vol.csv', '-b', 'ZONE,REGION'),
  rft: writing('csv'),
  misfit: writing('csv', observations),
  coverage: writing('csv', observations),
  correlate: writing('csv', '-k', 'FOPT'),
  tornado: writing('csv', '-k', 'FOPT'),
  representative: writing('csv', '-k', 'FOPT,FWPT'),
  plot: writing('svg', '-k', 'FOPR'),
  report: writing('html'),
  export: writing('dataset', ...YEARLY, '-k', 'F*,WO*', '-p'),
  convert: ({ folder }) => [folder, '-d', 'converted'],
  'csv-export2': ({ at, out }) => [at('runpaths.txt'), out('export.csv'), 'yearly', '*'],
};
