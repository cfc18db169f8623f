// Random sequences of calls, after each of which every object must hold what a naive model of it holds.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { KEYS, NaiveEnsemble, NaiveSum } from '../support/naive-ensemble.js';

const DROPS = [{ column: 'W' }, { rowContains: 'Totals' }, { rowContains: 'Upper' }];
const pick = (list, n) => list[n % list.length];
const load = (real, key) => (key === 'vol.csv' ? real.loadCsv(key) : real.loadTxt(key));

/** Some runpaths, and the objects made from them, each as the library's `real` one and the `naive` one. */
class World {
  root = tempFolder();
  folders = [];
  objects = [];
  count = 0;

  /** Rows whose numbers have not been used before, so that a stale or misplaced one shows. */
  newRows(key) {
    const row = () => ({ V: (this.count += 7), W: (this.count += 7) });
    return key === 'vol.csv' ? ['Upper', 'Lower', 'Totals'].map((ZONE) => ({ ZONE, ...row() })) : [row()];
  }

  write({ index, files }) {
    for (const key of KEYS) files[key] = this.newRows(key);
    const [{ V, W }] = files['parameters.txt'];
    writeFiles(join(this.root, `realization-${index}`), {
      'vol.csv': ['ZONE,V,W', ...files['vol.csv'].map((row) => Object.values(row).join()), ''].join('\n'),
      'parameters.txt': `V ${V}\nW ${W}\n`,
    });
  }

  addFolder(index) {
    this.folders.push({ index, files: {} });
    this.write(this.folders.at(-1));
  }

  async open() {
    const real = await ScratchEnsemble.open('e', join(this.root, 'realization-*'));
    const naive = NaiveEnsemble.open(this.folders.map((folder) => ({ ...folder })));
    this.objects.push({ real, naive, isEnsemble: true, foldersSeen: this.folders.length });
  }

  /** One of the objects that pass a test. The newest and the oldest are the likeliest. */
  choose(n, accepts = () => true) {
    const all = this.objects.filter(accepts);
    return pick([all.at(-1), all[0], ...all], n);
  }

  ensemble(n) {
    return this.choose(n, ({ isEnsemble }) => isEnsemble);
  }

  refresh(object) {
    const { real, naive, foldersSeen = Infinity } = object;
    naive.runs = [...naive.runs, ...this.folders.slice(foldersSeen).map((folder) => ({ ...folder }))];
    if (foldersSeen < Infinity) object.foldersSeen = this.folders.length;
    naive.refresh();
    return real.refresh();
  }
}

function drop({ real, naive }, key, n) {
  real.drop(key, pick(DROPS, n));
  naive.drop(key, pick(DROPS, n));
}

/** Each takes the world, a number to choose an object by, a key, and another number. */
const STEPS = {
  async load(world, which, key) {
    const { real, naive } = world.choose(which);
    if (!naive.canLoad()) return;
    naive.load(key);
    await load(real, key);
  },
  drop: (world, which, key, n) => drop(world.choose(which), key, n),
  removeData(world, which, key) {
    const { real, naive } = world.choose(which);
    real.removeData(key);
    naive.remove(key);
  },
  addData(world, which, key) {
    const { real, naive, isEnsemble } = world.choose(which, (object) => !object.naive.operands);
    const rows = new Map(naive.runs.map((run) => [run, world.newRows(key)]));
    real.addData(
      key,
      [...rows].flatMap(([{ index }, own]) => own.map((row) => (isEnsemble ? { REAL: index, ...row } : row))),
    );
    naive.addData(key, (run) => rows.get(run));
  },
  filter(world, which, _, n) {
    const { real, naive } = world.ensemble(which);
    const gone = pick(naive.runs, n);
    if (naive.runs.length === 1) return;
    naive.runs = naive.runs.filter((run) => run !== gone);
    if (n % 2) real.removeRealizations(gone.index);
    else real.filter(({ index }) => index !== gone.index);
  },
  copy(world, which, _, n) {
    const { real, naive } = world.ensemble(which);
    const { index: least } = pick(naive.runs, n);
    const copy = real.filter(({ index }) => index >= least, { inplace: false });
    world.objects.push({
      real: copy,
      naive: naive.copy(naive.runs.filter(({ index }) => index >= least)),
      isEnsemble: true,
    });
  },
  pickRealization(world, which, _, n) {
    const { real, naive } = world.ensemble(which);
    const run = pick(naive.runs, n);
    const realization = real.realization(run.index);
    if (!world.objects.some((object) => object.real === realization))
      world.objects.push({ real: realization, naive: naive.view([run]) });
  },
  addRealization(world, which, _, n) {
    const { real, naive } = world.choose(which, (object) => object.isEnsemble && !object.naive.operands);
    const lender = world.choose(n, ({ isEnsemble }) => !isEnsemble);
    const free = [0, 1, 2, 3, 4].filter((index) => !naive.runs.some((run) => run.index === index));
    if (!lender || !free.length) return;
    real.addRealizations(lender.real, { index: free[0] });
    naive.addRealization(lender.naive, free[0]);
  },
  mul(world, which) {
    const { real, naive, isEnsemble } = world.choose(which);
    const runs = naive.runs.map(({ index }) => ({ index }));
    world.objects.push({ real: real.mul(3), naive: new NaiveSum(runs, [{ node: naive, factor: 3 }]), isEnsemble });
  },
  combine(world, which, _, n) {
    const left = world.choose(which);
    const right = world.choose(n, ({ isEnsemble }) => left.isEnsemble || !isEnsemble);
    const fixed = !right.isEnsemble;
    const shared = left.naive.runs.filter(({ index }) => fixed || right.naive.runs.some((run) => run.index === index));
    if (!shared.length) return;
    const [verb, factor] = pick(
      [
        ['add', 1],
        ['sub', -1],
      ],
      which + n,
    );
    const operands = [
      { node: left.naive, factor: 1 },
      { node: right.naive, factor, fixed },
    ];
    const naive = new NaiveSum(
      shared.map(({ index }) => ({ index })),
      operands,
    );
    world.objects.push({ real: left.real[verb](right.real), naive, isEnsemble: left.isEnsemble });
  },
  toVirtual(world, which) {
    const { real, naive, isEnsemble } = world.choose(which);
    world.objects.push({ real: real.toVirtual(), naive: naive.toVirtual(), isEnsemble });
  },
  async saveAndReopen(world, which) {
    const { real, naive } = world.ensemble(which);
    const folder = join(world.root, `save-${world.objects.length}`);
    await real.toDisk(folder);
    const saved = Object.assign(naive.toVirtual(), { removed: new Set() });
    world.objects.push({ real: await VirtualEnsemble.fromDisk(folder), naive: saved, isEnsemble: true });
  },
  open: (world) => world.open(),
  changeFiles: (world) => world.folders.forEach((folder) => world.write(folder)),
  addFolder: (world) => world.addFolder(10 + world.folders.length),
  refresh: (world, which) => world.refresh(world.choose(which)),
  changeFilesAndRefresh(world, which) {
    STEPS.changeFiles(world);
    return world.refresh(world.choose(which));
  },
  async dropWhileRefreshing(world, which, key, n) {
    const object = world.choose(which);
    const refreshing = [world.refresh(object), object.real.refresh()];
    drop(object, key, n);
    await Promise.all(refreshing);
  },
  async dropWhileLoading(world, which, key, n) {
    const object = world.choose(which);
    if (!object.naive.canLoad() || !object.naive.has(key)) return;
    object.naive.load(key);
    const loading = load(object.real, key);
    drop(object, key, n);
    await loading;
  },
};

function expectAlike({ real, naive, isEnsemble }, number) {
  for (const key of KEYS) {
    const expected = naive.has(key)
      ? naive.runs.flatMap((run) => naive.rows(key, run).map((row) => (isEnsemble ? { REAL: run.index, ...row } : row)))
      : undefined;
    const frame = real.keys().includes(key) ? real.getDf(key) : undefined;
    const rows = frame
      ?.toRows()
      .map((row) => Object.fromEntries(Object.entries(row).filter(([, cell]) => cell !== null)));
    expect(rows, `${key} of object ${number}`).toEqual(expected);
    // If this reached the object, its next check would fail.
    if (frame?.columns.includes('V')) frame.column('V').fill(-1);
  }
}

test('any sequence of calls gives the rows that a naive model gives', async () => {
  const step = fc.tuple(
    fc.constantFrom(...Object.keys(STEPS), 'drop', 'pickRealization', 'addRealization', 'changeFilesAndRefresh'),
    fc.nat(11),
    fc.constantFrom('vol.csv', ...KEYS),
    fc.nat(11),
  );
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
    const world = new World();
    for (const index of [0, 1, 2]) world.addFolder(index);
    await world.open();
    for (const [name, ...choices] of [['load', 0, 'vol.csv'], ...steps]) {
      await STEPS[name](world, ...choices);
      world.objects.forEach(expectAlike);
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.SEQUENCES ?? 80) });
}, 600_000);
