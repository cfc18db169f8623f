// Tries seeds in turn for run.mjs, and tells it of each before it starts. Usage: worker.mjs TARGET FOLDER SEED
import * as main from 'fmu-frames';
import * as eclipse from 'fmu-frames/eclipse';
import { prepare } from './targets.mjs';

const [name, work, first] = process.argv.slice(2);
main.setLogger(null);
main.setLimits({ resultBytes: 2 ** 28 });
const attempt = prepare(name, { ...main, ...eclipse }, work);
const cpuSeconds = () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6;

for (let seed = Number(first); ; seed++) {
  await new Promise((resolve) => process.send({ seed }, resolve));
  const began = cpuSeconds();
  const outcome = await attempt(seed).then(
    (read) => ({ read }),
    (error) => ({ fault: error?.stack ?? String(error) }),
  );
  process.send({ ...outcome, seconds: cpuSeconds() - began, peak: 1024 * process.resourceUsage().maxRSS });
}
