// Usage: node ours.mjs CONFIG OUTPUT [COPY], where COPY is the observations written back in ERT's format.
import { Observations } from '../../../dist/index.js';

const [config, output, copy] = process.argv.slice(2);
const observations = await Observations.load(config);
await observations.toFrame().write(output);
if (copy) await observations.toDisk(copy, { format: 'ert' });
