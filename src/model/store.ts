import type { Member } from '../realization/member.js';
import type { DatasetEdit } from './dataset.js';
import { Entry, type RowSource } from './entry.js';

/** One loading of a key, known by its identity. A refresh is not a load. */
export interface KeyLoad {
  /** The edits that were made while it was under way. */
  readonly edits: DatasetEdit[];
}

/** What a store builds on: another store, or a combination of several. */
export interface Entries {
  /** The keys for which `get` gives an entry. */
  keys(): string[];
  get(key: string): Entry | undefined;
  /** The loads that a key's data comes from, or came from until it was removed. */
  loadsOf(key: string): KeyLoad[];
  /** Those, and all others that have begun. */
  begunLoadsOf(key: string): KeyLoad[];
}

/** What one store has done to a key. Replaced, never changed. */
interface OwnChanges {
  /** The base's loads that had begun by then. When the base gets another, the key starts afresh and these changes lapse. */
  readonly seen: ReadonlySet<KeyLoad>;
  readonly load?: KeyLoad | undefined;
  /** Its own sources, which hide the base's. */
  readonly entry?: Entry | undefined;
  /** Sources that it has read again in place of the base's. Each holds until the base replaces the one that it `was`. */
  readonly renewed?: ReadonlyMap<Member, { readonly was: RowSource | undefined; readonly now: RowSource }> | undefined;
  readonly edits: readonly DatasetEdit[];
  readonly removed?: boolean | undefined;
}

function applyChanges(own: OwnChanges, inherited: Entry | undefined): Entry | undefined {
  const entry = own.entry ?? inherited;
  if (own.removed || !entry) return undefined;
  const sources = new Map(entry.sources);
  for (const [member, { was, now }] of own.renewed ?? []) {
    if (entry.sources.get(member) === was) sources.set(member, now);
  }
  return new Entry(sources, entry.recipe, [...entry.edits, ...own.edits]);
}

/** Internalized data by key: what its `base` has now, with its own changes on top. */
export class Store implements Entries {
  /** The last answer of `get`, so that an entry keeps its identity, and what it has computed, until something changes. */
  readonly #answers = new Map<string, { own: OwnChanges; inherited: Entry | undefined; entry: Entry | undefined }>();

  constructor(
    readonly base?: Entries,
    /**
     * By key. The first that has not lapsed is in force. There is a second if a key was changed again while the base was
     * loading it: that load ends the older changes, but not those that were made after it began.
     */
    private readonly changes = new Map<string, readonly OwnChanges[]>(),
    /** By key, the loads under way, in the order in which they began. */
    private readonly pending = new Map<string, KeyLoad[]>(),
  ) {}

  #pendingLoads(key: string): KeyLoad[] {
    return this.pending.get(key) ?? [];
  }

  #liveChanges(key: string): readonly OwnChanges[] {
    const all = this.changes.get(key);
    if (!all) return [];
    const loads = this.base?.loadsOf(key) ?? [];
    return all.filter(({ seen }) => loads.every((load) => seen.has(load)));
  }

  #ownChanges(key: string): OwnChanges | undefined {
    return this.#liveChanges(key)[0];
  }

  #noChanges(key: string): OwnChanges {
    return { seen: new Set(this.base?.begunLoadsOf(key)), edits: [] };
  }

  /** Records what the user has done to a key, so that it outlasts every load of the base that has begun. */
  #record(key: string, change: (own: OwnChanges) => OwnChanges): void {
    const [live, fresh] = [this.#liveChanges(key), this.#noChanges(key)];
    const isCovered = live.some(({ seen }) => [...fresh.seen].every((load) => seen.has(load)));
    this.changes.set(key, (isCovered ? live : [...live, fresh]).map(change));
  }

  keys(): string[] {
    const inherited = this.base?.keys() ?? [];
    if (!this.changes.size) return inherited;
    return [...new Set([...inherited, ...this.changes.keys()])].filter((key) => this.get(key));
  }

  get(key: string): Entry | undefined {
    const own = this.#ownChanges(key);
    const inherited = own?.entry ? undefined : this.base?.get(key);
    if (!own) return inherited;
    const last = this.#answers.get(key);
    if (last?.own === own && last.inherited === inherited) return last.entry;
    const entry = applyChanges(own, inherited);
    this.#answers.set(key, { own, inherited, entry });
    return entry;
  }

  loadsOf(key: string): KeyLoad[] {
    const load = this.#ownChanges(key)?.load;
    return load ? [load] : (this.base?.loadsOf(key) ?? []);
  }

  begunLoadsOf(key: string): KeyLoad[] {
    return [...this.loadsOf(key), ...this.#pendingLoads(key), ...(this.base?.begunLoadsOf(key) ?? [])];
  }

  /**
   * Begins to load a key, and returns the function that ends the load. It takes effect as if it had ended at once: edits
   * made meanwhile apply to it, and a later load or removal wins over it. If it is never ended, nothing changes.
   */
  beginLoad(key: string): (entry: Entry) => void {
    const load: KeyLoad = { edits: [] };
    const seen = new Set(this.base?.begunLoadsOf(key));
    this.pending.set(key, [...this.#pendingLoads(key), load]);
    return (entry) => {
      const pending = this.#pendingLoads(key);
      if (!pending.includes(load)) return;
      this.pending.set(key, pending.slice(pending.indexOf(load) + 1));
      this.changes.set(key, [{ seen, load, entry, edits: [...load.edits] }]);
      this.#answers.delete(key);
    };
  }

  /** Starts a key afresh, without its earlier edits. */
  put(key: string, entry: Entry): void {
    this.beginLoad(key)(entry);
  }

  edit(key: string, edit: DatasetEdit): void {
    for (const load of this.#pendingLoads(key)) load.edits.push(edit);
    this.#record(key, (own) => ({ ...own, edits: [...own.edits, edit] }));
  }

  /** Removes a key until it is loaded again. */
  remove(key: string): void {
    this.pending.delete(key);
    this.#answers.delete(key);
    this.#record(key, ({ seen, load }) => ({ seen, load, removed: true, edits: [] }));
  }

  /** Gives some members new sources. The edits stay, and so does a removal. */
  replaceSources(key: string, sources: readonly RowSource[]): void {
    const [own = this.#noChanges(key), ...later] = this.#liveChanges(key);
    const inherited = own.entry ? undefined : this.base?.get(key);
    const renewals = sources.flatMap((now) =>
      now.members.map((member) => [member, { was: inherited?.sources.get(member), now }] as const),
    );
    if (own.removed || !renewals.length) return;
    const changed = inherited
      ? { ...own, renewed: new Map([...(own.renewed ?? []), ...renewals]) }
      : { ...own, entry: (own.entry ?? new Entry()).withSources(sources) };
    this.changes.set(key, [changed, ...later]);
  }

  /** The keys that this store, or one below it, has done anything to. Unlike `keys`, it does not ask any operands. */
  changedKeys(): string[] {
    const below = this.base instanceof Store ? this.base.changedKeys() : [];
    return [...new Set([...below, ...this.changes.keys()])];
  }

  /** The keys that were removed here, and have not been loaded since. */
  removedKeys(): string[] {
    return [...this.changes.keys()].filter((key) => this.#ownChanges(key)?.removed);
  }

  /** This store and those below it, with their changes as they go on, over another `root`. */
  over(root: Entries): Store {
    return new Store(this.base instanceof Store ? this.base.over(root) : root, this.changes, this.pending);
  }

  /** This store and those below it as they are now, over `root` if they have one. It follows no later change. */
  copy(root?: Entries): Store {
    return new Store(this.base instanceof Store ? this.base.copy(root) : root, new Map(this.changes));
  }
}
