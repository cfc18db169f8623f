// Usage: node make-case.mjs FOLDER
// Writes large/, a history match of 200 realizations, 220 parameters and 4 iterations, with links to Tern's summaries.
// Some runs fail, and some names and logs hold markup. Beside it goes design/, a one-by-one design.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const TERN = fileURLToPath(new URL('../../../test/data/tern', import.meta.url));
const FINISHED = [0, 1, 2, 3, 4, 7];
const root = process.argv[2];

let seed = 1;
const uniform = () => (seed = (48271 * seed) % 2147483647) / 2147483647;
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
const clock = (seconds) => new Date(1000 * seconds).toISOString().slice(11, 19);

function parameters(iteration, model) {
  const lines = [`RELPERM ${['low', 'base', 'base', 'high'][Math.floor(4 * uniform())]}`];
  lines.push(`<img/src=absent.png> ${model + normal()}`);
  lines.push(`FACIES ${uniform() < 0.5 ? '</text><script>alert(1)</script>' : 'a&b'}`);
  for (let n = 3; n < 220; n++) {
    const learnt = (iteration / 3) * (n % 17 === 0 ? 0.7 : 0.05);
    const draw = learnt * (n % 2 ? 1.5 : -1) + (1 - learnt) * normal();
    if (n % 4) lines.push(`ZONE_${n % 7}:PARAMETER_${n} ${(10 ** ((n % 6) - 1) * (2 + 0.2 * draw)).toPrecision(6)}`);
    else lines.push(`FAULTS:MULT_${n} ${10 ** (0.7 * draw - 2)}`, `LOG10_FAULTS:MULT_${n} ${0.7 * draw - 2}`);
  }
  return `${lines.join('\n')}\n`;
}

function linkSummary(runpath, model, iteration) {
  const source = join(TERN, `realization-${FINISHED[model]}/iter-${iteration}/eclipse/model/TERN-${FINISHED[model]}`);
  mkdirSync(join(runpath, 'eclipse/model'), { recursive: true });
  for (const extension of ['SMSPEC', 'UNSMRY']) {
    symlinkSync(`${source}.${extension}`, join(runpath, `eclipse/model/TERN.${extension}`));
  }
}

function failure(real, iteration) {
  if (real % 25 === 7) {
    return [1, `Report step ${real % 18}\nError: solver failed to converge after cutting the step ${real} times\n`];
  }
  if (real === 40 + iteration) return [0, '\x1b[31m</pre><script>alert(1)</script>\x1b[0m no licence\n'];
  return [];
}

for (let real = 0; real < 200; real++) {
  for (let iteration = 0; iteration < 4; iteration++) {
    const runpath = join(root, 'large', `realization-${real}`, `iter-${iteration}`);
    const write = (name, text) => writeFileSync(join(runpath, name), text);
    const [failed, stderr] = failure(real, iteration);
    const model = real % FINISHED.length;
    mkdirSync(runpath, { recursive: true });
    write('parameters.txt', parameters(iteration, model));
    let [time, status] = [0, 'Current host                    : node/x86_64\n'];
    for (const [index, step] of ['MAKE_GRID', 'FLOW', 'EXPORT'].entries()) {
      if (index > failed) break;
      const start = time;
      time += Math.round([300, 3000, 20][index] * Math.exp(0.25 * normal()));
      const end = index === failed ? `${clock(time)}   EXIT: 1/Process exited with status code 1` : clock(time);
      status += `${step.padEnd(32)}: ${clock(start)} .... ${end}\n`;
      if (index === failed) write(`${step}.stderr.${index}`, stderr);
    }
    write('STATUS', status);
    if (failed !== undefined) continue;
    write('OK', 'All jobs complete\n');
    linkSummary(runpath, model, iteration < 2 ? 0 : 1);
  }
}

const DESIGN = ['rms_seed p10_p90', 'rms_seed p10_p90', 'faults low', 'faults high', 'owc shallow', 'owc deep'];
DESIGN.forEach((line, real) => {
  const [name, which] = line.split(' ');
  const runpath = join(root, 'design', `realization-${real}`, 'iter-0');
  linkSummary(runpath, real, 0);
  writeFileSync(join(runpath, 'parameters.txt'), `SENSNAME ${name}\nSENSCASE ${which}\n`);
  writeFileSync(join(runpath, 'OK'), 'All jobs complete\n');
});
