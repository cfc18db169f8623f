// What an ensemble should hold, worked out on plain rows. The library looks its data up lazily, through its parent; here
// each object has all its own rows, and every change is pushed at once to the objects that follow it.

export const KEYS = ['vol.csv', 'parameters.txt'];

/** A run is `{ index, files }`, where `files` has the rows on disk by key, or is undefined if there is no runpath. */
const onDisk = (run, key) => structuredClone(run.files[key]);

function withoutDropped(rows, drops) {
  return rows
    .filter((row) => !drops.some(({ rowContains }) => rowContains !== undefined && rowContains === row.ZONE))
    .map((row) =>
      Object.fromEntries(Object.entries(row).filter(([name]) => !drops.some(({ column }) => column === name))),
    );
}

/** One run's rows. If they `reload`, a refresh reads them again, less the `drops` that the run came with. */
const held = (rows, reload, drops = []) => ({ rows, reload, drops });

class Naive {
  followers = [];
  drops = { 'vol.csv': [], 'parameters.txt': [] };
  removed = new Set();

  constructor(runs) {
    this.runs = runs;
  }

  /** Makes a change here, and in each follower that has not loaded the key for itself. */
  push(key, change) {
    change(this);
    for (const follower of this.followers) if (!follower.owns(key)) follower.push(key, change);
  }

  drop(key, options) {
    if (this.has(key)) this.push(key, (node) => node.drops[key].push(options));
  }

  remove(key) {
    if (this.has(key)) this.push(key, (node) => node.removed.add(key));
  }

  /** A load forgets the edits here, and in the sum that this is an operand of. */
  startAfresh(key) {
    this.drops[key] = [];
    this.removed.delete(key);
    this.sum?.startAfresh(key);
  }

  withEditsOf(other) {
    this.drops = structuredClone(other.drops);
    this.removed = new Set(other.removed);
    return this;
  }

  view(runs = this.runs) {
    const view = this.clone(runs, 'view');
    this.followers.push(view);
    return view;
  }

  copy(runs = this.runs) {
    return this.clone(runs, 'copy');
  }

  rows(key, run) {
    return withoutDropped(this.uneditedRows(key, run), this.drops[key]);
  }

  toVirtual() {
    const virtual = new NaiveEnsemble(this.runs.map(({ index }) => ({ index })));
    for (const key of KEYS.filter((key) => this.has(key))) {
      const rows = this.runs.map((run, n) => [virtual.runs[n], held(this.rows(key, run), false)]);
      virtual.tables[key] = { byRun: new Map(rows) };
    }
    virtual.removed = new Set(KEYS.filter((key) => this.removed.has(key) && !this.operands));
    return virtual;
  }
}

export class NaiveEnsemble extends Naive {
  /** By key: the rows `byRun`, and whether the table `reads` the file of a run that comes later. */
  tables = {};
  own = new Set();

  static open(runs) {
    const ensemble = new NaiveEnsemble(runs);
    ensemble.load('parameters.txt');
    ensemble.tables['parameters.txt'].readsAtOnce = true;
    return ensemble;
  }

  has = (key) => key in this.tables && !this.removed.has(key);
  owns = (key) => this.own.has(key);
  uneditedRows = (key, run) => this.tables[key].byRun.get(run)?.rows ?? [];

  clone(runs) {
    const clone = new NaiveEnsemble(runs).withEditsOf(this);
    for (const [key, table] of Object.entries(this.tables))
      clone.tables[key] = { ...table, byRun: new Map(table.byRun) };
    return clone;
  }

  replace(key, table, isOwn = true) {
    this.tables[key] = { ...table, byRun: new Map(table.byRun) };
    if (isOwn) this.own.add(key);
    else this.own.delete(key);
    this.startAfresh(key);
    for (const follower of this.followers) follower.replace(key, table, false);
  }

  canLoad = () => this.runs.some(({ files }) => files);

  load(key) {
    if (!this.canLoad()) return;
    const read = (run) =>
      run.files ? held(onDisk(run, key), true) : held(this.has(key) ? this.rows(key, run) : [], false);
    this.replace(key, { reads: true, byRun: new Map(this.runs.map((run) => [run, read(run)])) });
  }

  addData(key, rowsOf) {
    this.replace(key, { byRun: new Map(this.runs.map((run) => [run, held(rowsOf(run), false)])) });
  }

  hold(key, run, rows) {
    this.push(key, (node) => (node.tables[key] ??= { byRun: new Map() }).byRun.set(run, rows));
  }

  refresh() {
    for (const key of KEYS.filter(this.has)) {
      for (const run of this.runs.filter(({ files }) => files)) {
        const { reload, drops } = this.tables[key].byRun.get(run) ?? held([], this.tables[key].reads);
        if (reload) this.hold(key, run, held(withoutDropped(onDisk(run, key), drops), true, drops));
      }
    }
  }

  addRealization(lender, index) {
    const [original] = lender.runs;
    const run = { index, files: original.files };
    this.runs = [...this.runs, run].sort((a, b) => a.index - b.index);
    for (const key of KEYS.filter((key) => !this.removed.has(key))) {
      const lent = lender.has(key) && (lender.operands ? held([], false) : lender.tables[key].byRun.get(original));
      if (lent)
        this.hold(key, run, held(lender.rows(key, original), lent.reload, [...lent.drops, ...lender.drops[key]]));
      else if (run.files && this.tables[key]?.readsAtOnce) this.hold(key, run, held(onDisk(run, key), true));
    }
  }
}

export class NaiveSum extends Naive {
  /** Each operand is `{ node, factor, fixed }`, where a `fixed` one is a realization that stands against every run. */
  constructor(runs, operands, take = 'view') {
    super(runs);
    this.operands = operands.map((operand) => {
      const { node, fixed } = operand;
      const own = node[take](node.runs.filter((run) => fixed || runs.some(({ index }) => index === run.index)));
      own.sum = this;
      return { ...operand, node: own };
    });
  }

  has = (key) => !this.removed.has(key) && this.operands.every(({ node }) => node.has(key));
  owns = (key) => this.operands.some(({ node }) => node.owns(key));
  canLoad = () => this.operands.every(({ node }) => node.canLoad());
  clone = (runs, take) => new NaiveSum(runs, this.operands, take).withEditsOf(this);
  load = (key) => this.operands.forEach(({ node }) => node.load(key));
  refresh = () => this.operands.forEach(({ node }) => node.refresh());

  uneditedRows(key, { index }) {
    const sides = this.operands.map(({ node, fixed }) =>
      node.rows(
        key,
        node.runs.find((run) => fixed || run.index === index),
      ),
    );
    return sides[0].flatMap(({ ZONE }) => {
      const rows = sides.map((side) => side.find((row) => row.ZONE === ZONE));
      if (rows.includes(undefined)) return [];
      const names = ['V', 'W'].filter((name) => rows.every((row) => name in row));
      const total = (name) => rows.reduce((sum, row, n) => sum + this.operands[n].factor * row[name], 0);
      return { ...(ZONE && { ZONE }), ...Object.fromEntries(names.map((name) => [name, total(name)])) };
    });
  }
}
