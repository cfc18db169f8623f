// For each parser: whole files to start from, and the public calls that read them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mutate, randomInts } from './mutate.mjs';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const RUN = 'realization-0/iter-0';
const load = (path) => readFileSync(join(ROOT, 'test/data', path));
const inRun = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${RUN}/${name}`, Buffer.from(bytes)]));
const copied = (folder, names) => inRun(Object.fromEntries(names.map((name) => [name, load(join(folder, name))])));
const simulated = (folder, extensions) =>
  copied(
    folder,
    extensions.map((extension) => `TERN-0.${extension}`),
  );
const tern = (name, extensions) => simulated(`tern/realization-0/${name}/eclipse/model`, extensions);
const filesIn = (folder) =>
  readdirSync(join(ROOT, 'test/data', folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name).slice(join(ROOT, 'test/data', folder).length + 1));

const onEnsemble = (...calls) =>
  calls.map((call) => async (lib, root) => call(await lib.ScratchEnsemble.open('fuzz', join(root, RUN))));
const SUMMARY = onEnsemble(
  (ens) => ens.getSmry(),
  (ens) => ens.getSmryStats({ columnKeys: 'F*', timeIndex: 'yearly' }),
  (ens) => ens.getVolumetricRates({ timeIndex: 'report', timeUnit: 'months' }),
);
const GRID = onEnsemble(
  (ens) => ens.getEclgrid({ props: ['PORO', 'PORV', 'SOIL'], report: 1, agg: ['mean', 'p10'] }),
  (ens) => ens.getGridProperties(),
);
const STATUS = onEnsemble(
  (ens) => ens.getDf('STATUS'),
  (ens) => ens.getStatus(),
);
const anyArrays = (name) => async (lib, root) => {
  const file = await lib.EclipseFile.open(join(root, RUN, name));
  for (const header of file.arrays) await file.read(header);
};
const observed = (name) => [
  async (lib, root) => {
    const observations = await lib.Observations.load(join(root, RUN, name), {
      resultFiles: { OIL_IN_PLACE: 'share/results/oil_in_place_%d.txt' },
    });
    observations.toFrame();
    return observations.misfit(await lib.ScratchEnsemble.open('fuzz', join(ROOT, 'test/data/ert/runs', RUN)));
  },
];

const FORMATTED_ARRAYS = ` 'INTS    '           3 'INTE'
           1          -2           3
 'DOUBLES '           2 'DOUB'
   0.10000000000000D+01   0.10000000000000-100
 'FLAGS   '           2 'LOGI'
  T  F
 'STARTSOL'           0 'MESS'
 'NAMES   '           2 'C010'
 'A LONG ONE' 'IT S      '
`;
const ERT_FORMS = `SUMMARY { VALUES = bulk.csv; WELL OP_1 { LOCALIZATION { EAST = 1; NORTH = 2; }; }; };
HISTORY_OBSERVATION FOPR { ERROR = 0.2; SEGMENT S { START = 1; STOP = 3; ERROR = 0.5; }; };
SUMMARY_OBSERVATION { KEY = FPR; DATE = 01/07/2021; VALUE = 2e2; ERROR = 0.1; ERROR_MODE = REL; }; -- old
RFT_OBSERVATION R { WELL = OP_1; };
`;
const TEXT_SURFACE = '-996 2 10 20\n100 120 500 520\n3 30 100 500\n0 0 0 0 0 0 0\n1.5 2 9999900\n4 5 6e1\n';
const RMS_REPORT = `Project name\t: field.rms

  Zone     Region index     Bulk        Pore      Hcpv     Stoiip
Upper A  1                1000.00     200.00    100.00      80.00
Upper A  Totals           1000.00     200.00    100.00      80.00
`;
const YAML = `smry:
  - key: FOPT
    observations:
      - &first { date: 2021-01-01, value: 1.0e5, error: 100 }
      - { <<: *first, date: "2022-01-01T06:00:00" }
smryh:
  - { key: FOPR, histvec: FOPR, time_index: yearly }
txt:
  - { localpath: parameters.txt, key: 'ROCK:PORO', value: 1, error: 1 }
`;

export const TARGETS = {
  binary: () => [
    [tern('iter-0', ['SMSPEC', 'UNSMRY']), [...SUMMARY, anyArrays('TERN-0.SMSPEC')]],
    [tern('pred', ['SMSPEC', 'UNSMRY']), SUMMARY],
    [simulated('ert/converted', ['ESMRY']), SUMMARY],
    [tern('iter-0', ['EGRID', 'INIT', 'UNRST']), GRID],
  ],
  formatted: () => [
    [simulated('ert/converted', ['FSMSPEC', 'FUNSMRY']), SUMMARY],
    [inRun({ 'A.FINIT': FORMATTED_ARRAYS }), [anyArrays('A.FINIT')]],
  ],
  status: () => [
    [copied('ert/runs/realization-3/iter-0', ['STATUS', 'status.json', 'jobs.json', 'ERROR']), STATUS],
    [copied('tern/realization-5/iter-0', ['STATUS']), STATUS],
  ],
  'key-value': () => [
    [
      copied(`tern/${RUN}`, ['parameters.txt']),
      onEnsemble(
        (ens) => ens.parameters,
        (ens) => ens.agg('mean'),
        (ens) => ens.loadScalar('parameters.txt'),
      ),
    ],
    [copied(`ert/runs/${RUN}`, ['parameters.json']), onEnsemble((ens) => ens.parameters)],
    [inRun({ gen: '1.5\n# c\n2D3\n3\n', gen_active: '1\n0\n1\n' }), onEnsemble((ens) => ens.loadGenData('gen'))],
    [
      inRun({
        't.csv': 'Title\nDATE;ZONE;V\n31.01.2020;"a;b";1,5\n2020-02-01;c;2\n',
        'aligned.txt': 'Title\nZone name    Region index   Date\n-----  ---\nUpper Sand   007            1 JAN 2020\n',
        'u.csv': load(`tern/${RUN}/share/results/volumes/geogrid--oil.csv`),
      }),
      onEnsemble(
        (ens) => ens.loadCsv('t.csv').then((frame) => frame.toCsv()),
        (ens) => ens.loadCsv('u.csv').then(String),
        (ens) => ens.loadCsv('aligned.txt', { types: { Date: 'date', 'Region*': 'number' } }),
      ),
    ],
  ],
  runpath: () => [
    [
      {
        list: Buffer.from(`000  ${RUN}  eclipse/model/A-0  000\n001 my case/x B 1\n2 ${RUN}/ C\n`),
        ...inRun({ OK: '' }),
      },
      [(set) => set.getStatus(), (set) => set.getSmry()].map(
        (call) => async (lib, root) => call(await lib.EnsembleSet.fromRunpathFile('fuzz', join(root, 'list'))),
      ),
    ],
  ],
  observations: () => [
    [
      inRun(
        Object.fromEntries(
          ['observations.txt', 'mapped_oil.txt'].map((name) => [
            name,
            readFileSync(join(ROOT, 'examples/ert/observations', name)),
          ]),
        ),
      ),
      observed('observations.txt'),
    ],
    [
      inRun({ 'forms.txt': ERT_FORMS, 'bulk.csv': 'keyword,well,value,error,date\nWOPR,OP_1,10,1,2021-01-01\n' }),
      observed('forms.txt'),
    ],
    [inRun({ 'o.yml': YAML }), observed('o.yml')],
  ],
  surfaces: () => [
    ...[load(`auk/${RUN}/share/results/maps/top--depth.gri`), TEXT_SURFACE].map((bytes) => [
      inRun({ 's.gri': bytes }),
      onEnsemble((ens) => ens.getSurface('s.gri', { agg: ['mean', 'p10'] }).then((surface) => surface.toFrame())),
    ]),
  ],
  volumes: () => [
    ...[load(`auk/${RUN}/share/results/volumes/geogrid--vol.csv`), RMS_REPORT].map((bytes) => [
      inRun({ 'v.csv': bytes }),
      onEnsemble(
        (ens) => ens.getVolumes('v.csv'),
        (ens) => ens.getVolumeStats('v.csv', { by: ['ZONE', 'FLUID'] }),
      ),
    ]),
  ],
  tables: () => [
    ...[
      'types-lz4.arrow',
      'types-uncompressed.arrow',
      'types-zstd.parquet',
      'types-snappy.parquet',
      'stream.arrows',
      'periods.parquet',
      'unsigned.parquet',
    ].map((name) => [copied('tables', [name]), onEnsemble((ens) => ens.loadTable(name).then(String))]),
    [inRun({ 'share/results/unsmry/A.arrow': load('ert/converted/TERN-0.arrow') }), SUMMARY],
    [
      copied('saved/v1', filesIn('saved/v1')),
      [(ens) => ens.getSmry({ timeIndex: 'yearly' }), (ens) => ens.agg('mean'), (ens) => ens.getStatus()].map(
        (call) => async (lib, root) => call(await lib.VirtualEnsemble.fromDisk(join(root, RUN))),
      ),
    ],
  ],
};

/** A function that tries the damage of one seed, below `work`. It throws any outcome but a result or a typed error. */
export function prepare(name, lib, work) {
  const samples = TARGETS[name]().map(([files, calls], n) => ({ files, calls, root: join(work, String(n)) }));
  for (const { files, root } of samples) {
    for (const [path, bytes] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), bytes);
    }
  }
  return async (seed) => {
    const random = randomInts(seed);
    const { files, calls, root } = samples[random(samples.length)];
    const entries = Object.entries(files).filter(([, bytes]) => bytes.length);
    const [path, bytes] = entries[random(entries.length)];
    writeFileSync(join(root, path), mutate(bytes, random));
    let results = 0;
    try {
      for (const call of calls) {
        await call(lib, root).then(
          () => results++,
          (error) => {
            if (!(error instanceof lib.FmuError)) throw error;
          },
        );
      }
    } finally {
      writeFileSync(join(root, path), bytes);
    }
    return results > 0;
  };
}
