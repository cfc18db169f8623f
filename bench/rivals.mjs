// What our times are set beside. A rival that is not listed here runs rivals/NAME_jobs.py in the benchmark's venv.
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { globIn, HERE, installPeer, INTEROP, makeConverted, once, run } from './setup.mjs';

const RIVAL = join(HERE, 'rival.py');

/** The rivals that need a newer Python than the peer runs on, and the venv of interop/setup.sh that has each. */
const INTEROP_VENVS = { script: 'venv', webviz: 'webviz', xtgeo: 'webviz', 'resfo-utilities': 'venv' };

function interopPython(venv) {
  const python = join(INTEROP, venv, 'bin/python');
  if (!existsSync(python)) throw new Error(`There is no ${python}: run interop/setup.sh first.`);
  return python;
}

function makeWebvizStore(sizes) {
  const converted = makeConverted(...sizes);
  return once(['webviz', ...sizes].join('-'), converted, (folder) => {
    mkdirSync(folder);
    run(interopPython('webviz'), [RIVAL, 'webviz', 'make_store', globIn(converted), folder]);
  });
}

const plain = (plan, files, env) => ({
  line: (folder) => [process.execPath, join(HERE, 'plain.mjs'), plan, folder, files.source],
  env,
});

/** A rival's command `line` for a job, given the data's folder. It may have `data` and an `env` of its own. */
export function rivalOf(name, jobName, job, sizes) {
  if (name === 'whole files') return plain('whole', job.files);
  if (name === 'small reads') return plain('small', /\.UNSMRY$/, { UV_THREADPOOL_SIZE: '32' });
  const python = name in INTEROP_VENVS ? interopPython(INTEROP_VENVS[name]) : installPeer();
  return {
    line: (folder, output) => [
      python,
      RIVAL,
      name,
      job.sameAs ?? jobName,
      globIn(folder),
      ...(job.command ? [output] : []),
    ],
    data: name === 'webviz' ? makeWebvizStore(sizes) : undefined,
  };
}
