import { Catalog } from '../../eclipse/summary/catalog.js';
import { otherSpelling } from '../../eclipse/summary/keys.js';
import { catalogOfFields, correctMeta } from './run/table-steps.js';
import type { Table } from '../../table/column.js';
import type { SmryRequest } from './options.js';

/** Which of some tables a request needs, and their joint catalog. */
interface TableChoice {
  readonly tables: readonly Table[];
  readonly needed: readonly boolean[];
  readonly catalog: Catalog;
}

/** The catalogs of internalized summary tables in one call. Most members have the same tables, and must then share one. */
export class StoredCatalogs {
  readonly #catalogs = new Map<Table, Catalog>();
  readonly #choices = new Map<SmryRequest, TableChoice[]>();

  of(table: Table): Catalog {
    const catalog = this.#catalogs.get(table) ?? catalogOfFields(table.columns, correctMeta);
    this.#catalogs.set(table, catalog);
    return catalog;
  }

  /** Takes each vector from the first of `tables` that has it. */
  choose(tables: readonly Table[], request: SmryRequest): TableChoice {
    const known = this.#choices.get(request) ?? [];
    const isSame = (others: readonly Table[]) =>
      others.length === tables.length && others.every((table, n) => table === tables[n]);
    const earlier = known.find((choice) => isSame(choice.tables));
    if (earlier) return earlier;
    const owners = new Map<string, Catalog>();
    const ownerOf = (key: string) => owners.get(key) ?? owners.get(otherSpelling(key) ?? key);
    for (const catalog of tables.map((table) => this.of(table)))
      for (const key of catalog.keys) if (!ownerOf(key)) owners.set(key, catalog);
    const keys = [...owners.keys()];
    const catalog = new Catalog(keys, (column) => (owners.get(keys[column]) as Catalog).meta(keys[column]));
    const used = new Set(request.patterns.flatMap((pattern) => catalog.match(pattern)).map(ownerOf));
    const needed = tables.map((table, n) => used.has(this.of(table)) || (n === 0 && !used.size));
    const choice = { tables, needed, catalog };
    this.#choices.set(request, [...known, choice]);
    return choice;
  }
}
