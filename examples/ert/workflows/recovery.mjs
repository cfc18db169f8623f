#!/usr/bin/env node
// Usage: recovery.mjs RUNPATH_FILE OUTPUT
// A hook of your own: each realization's recovery factor, from its summary and its GEN_DATA.
import { EnsembleSet, Frame, setLogger } from 'fmu-frames';

// ERT always shows a job's stdout. Some versions show stderr only when the job fails.
setLogger((message) => console.log(message));

const [runpathFile, output] = process.argv.slice(2);
const set = await EnsembleSet.fromRunpathFile('skua', runpathFile);

const layers = await set.loadGenData('share/results/oil_in_place_0.txt');
const inPlace = layers.groupBy(['ENSEMBLE', 'REAL']).agg({ VALUE: 'sum' });
const produced = await set.getSmry({ columnKeys: 'FOPT', timeIndex: 'last' });

// A run that was killed in the simulator has some production, but no oil in place.
const rows = produced
  .join(inPlace, { on: ['ENSEMBLE', 'REAL'], how: 'inner' })
  .toRows()
  .map(({ ENSEMBLE, REAL, FOPT, VALUE }) => ({ ENSEMBLE, REAL, RECOVERY: FOPT / (1e6 * VALUE) }));
await Frame.from(rows).write(output);
console.log(`Wrote the recovery of ${rows.length} realizations to ${output}`);
