// Usage: node ours.mjs CONFIG OUTPUT
import { Observations } from '../../../dist/index.js';

const [config, output] = process.argv.slice(2);
await (await Observations.load(config)).toFrame().write(output);
