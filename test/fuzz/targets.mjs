// For each parser: whole files to start from, and the public calls that read them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ERT_TARGETS } from './ert-targets.mjs';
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
BREAKTHROUGH_OBSERVATION { KEY = WWCT:OP_1; THRESHOLD = 0.2; DATE = 2021-01-01; ERROR = 30; };
SEISMIC_OBSERVATION S { CSV = s.csv; };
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

const RFT_CONFIG =
  'NUM_REALIZATIONS 1\nOBS_CONFIG o.txt\nZONEMAP zonemap.txt\nAPPROXIMATE_MISSING_RFT_VALUES TRUE\nENKF_ALPHA 2\n';
const RFT_FORMS = `RFT_OBSERVATION mdt { CSV = rft.csv; };
RFT_OBSERVATION { WELL = OP_1; DATE = 2022-01-01; PROPERTY = SWAT; VALUE = 0.3; ERROR = 0.1;
  EAST = 456200; NORTH = 6785790; TVD = 2030; ZONE = Upper; };
`;
const FORMATTED_RFT = ` 'TIME    '           1 'REAL'
   0.18200000E+03
 'DATE    '           3 'INTE'
           1           7        2020
 'WELLETC '           7 'CHAR'
 '  DAYS  ' 'OP_1    ' '        ' ' METRES ' '  BARSA ' 'PS      ' 'MULTISEG'
${['CONIPOS', 'CONJPOS', 'CONKPOS'].map((name) => ` '${name} '           1 'INTE'\n           1`).join('\n')}
 'CONPRES '           1 'REAL'
   0.20000000E+03
 'SEGPRES '           2 'REAL'
   0.19000000E+03   0.00000000E+00
`;
const RFT = onEnsemble(
  (ens) => ens.getRft().then(String),
  (ens) => ens.getRft({ segments: true }),
);
const comparing = (open) =>
  ['coverage', 'rftTable'].map((call) => async (lib, root) => {
    const [observations, ensemble] = await open(lib, join(root, RUN));
    return observations[call](ensemble);
  });
const RFT_IN_RUNPATH = comparing(async (lib, run) => [
  await lib.Observations.load(join(run, 'a.ert')),
  await lib.ScratchEnsemble.open('fuzz', run),
]);

/** A storage that has nothing but one realization's RFT files. */
function storedRft() {
  const names = filesIn('ert/auk/storage').filter((name) => /index\.json$|realization-0\/rft/.test(name));
  const calls = comparing(async (lib, folder) => {
    const [experiment] = (await lib.ErtStorage.open(folder)).experiments;
    if (!experiment) throw new lib.NotFoundError('no-data', 'The experiment cannot be read.');
    return [experiment.observations, await experiment.openEnsemble(0)];
  });
  return [copied('ert/auk/storage', names), calls];
}

export const TARGETS = {
  ...ERT_TARGETS,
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
    [copied('cancelled', ['STATUS', 'SKUA-0.stderr']), STATUS],
    [copied('cancelled', ['STATUS', 'logs/forward-model-runner-log-2026-12-23T2042+0000.txt']), STATUS],
    [
      inRun({ STATUS: 'FLOW : 10:00:00 .... ', 'A.LSF-stdout': 'TERM_OWNER: killed.\nExited with exit code 130.\n' }),
      STATUS,
    ],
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
  rft: () => [
    [copied(`auk/${RUN}/eclipse/model`, ['AUK-0.RFT']), RFT],
    [inRun({ 'A.FRFT': FORMATTED_RFT }), RFT],
    [
      {
        ...copied(`auk/${RUN}/eclipse/model`, ['AUK-0.RFT', 'AUK-0.EGRID']),
        ...copied(`auk/${RUN}`, ['zonemap.txt']),
        ...inRun({ 'a.ert': RFT_CONFIG, 'o.txt': RFT_FORMS, 'rft.csv': load('auk/rft.csv') }),
      },
      RFT_IN_RUNPATH,
    ],
    storedRft(),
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
  expressions: () => [
    [
      inRun({ 'expression.txt': "ZONE == 'U' && !(V <= 0) ? -V ** 2 % 3 + ln(W:A) / mean(`W:*`, 1e3) : null" }),
      [
        async (lib, root) => {
          const frame = lib.Frame.from({ ZONE: ['U', null], V: [2, 0], 'W:A': [1, null], 'W:B-1': [3, 4] });
          return frame.assign({ X: readFileSync(join(root, RUN, 'expression.txt'), 'utf8') });
        },
      ],
    ],
  ],
  tables: () => [
    [
      inRun({ 'rows.json': '[{"7":1e20,"DATE":"2020-01-01T00:00:00.000Z","OK":true},\n{"7":null,"ZONE":"U"}]' }),
      [(lib, root) => lib.Frame.read(join(root, RUN, 'rows.json')).then(String)],
    ],
    ...[
      'types-lz4.arrow',
      'types-uncompressed.arrow',
      'types-zstd.parquet',
      'types-snappy.parquet',
      'stream.arrows',
      'periods.parquet',
      'unsigned.parquet',
      'duckdb.parquet',
      'nested.arrow',
      'volumes.xlsx',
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
