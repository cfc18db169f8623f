// The targets for ERT's main config and for its older storages.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const OLDER = fileURLToPath(new URL('../data/ert/older', import.meta.url));

const CASE = {
  'c.ert': `NUM_REALIZATIONS 1 -- one
DEFINE <RUN> realization-<IENS>
RUNPATH "<RUN>/iter-<ITER>"
GEN_KW_EXPORT_NAME p
INCLUDE more
`,
  more: "GEN_DATA AMP \\\n 'RESULT_FILE:a--%d.txt' REPORT_STEPS:0\nOBS_CONFIG <CWD>/o\n",
  o: 'GENERAL_OBSERVATION A { DATA = AMP; include keys; };',
  keys: 'VALUE = 1; ERROR = 1;',
  'realization-0/iter-0/OK': 'All jobs complete',
  'realization-0/iter-0/manifest.json': '{"a": "a--0.txt"}',
  'realization-0/iter-0/a--0.txt': '2\n',
  'realization-0/iter-0/p.txt': 'A 1\n',
};

function loadFolder(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
}

async function readConfig(lib, root) {
  const opened = await lib.openSource(join(root, 'c.ert'));
  const { results } = opened;
  return [results.getStatus(), results.parameters, await (await opened.loadObservations())?.misfit(results)];
}

async function readStorage(lib, root) {
  const experiment = (await lib.ErtStorage.open(root)).experiment('toy');
  const set = await experiment.openEnsembleSet();
  return [experiment.priors, set.parameters, set.getStatus(), await experiment.observations.misfit(set)];
}

export const ERT_TARGETS = {
  config: () => [
    [Object.fromEntries(Object.entries(CASE).map(([name, text]) => [name, Buffer.from(text)])), [readConfig]],
  ],
  'old-storage': () => ['11', '23'].map((version) => [loadFolder(join(OLDER, version, 'storage')), [readStorage]]),
};
