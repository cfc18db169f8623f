import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { Scope } from '../../model/scope.js';
import { formatCell } from '../../table/cells.js';
import { isNumeric, type Table } from '../../table/column.js';
import {
  type CellTable,
  type CellValue,
  type ChartContent,
  type ChartLane,
  DATA_ID,
  type ExplorerData,
  type PageChart,
  type PageData,
  type PageRun,
  type RunQuantity,
} from '../embedded/types.js';
import { Markup, markup } from '../markup.js';
import type { Group, Samples } from '../plots/samples.js';
import { coloursOf, endsOfSeries } from '../svg/colours.js';
import type { Picture } from '../svg/figure.js';

/** Data as an element that a browser neither shows nor runs. Base64 holds no markup, whatever the data does. */
export async function embedBytes(id: string, data: Uint8Array | string): Promise<Markup> {
  const packed = await promisify(deflate)(data);
  return new Markup(`<script type="text/plain" id="${id}">${packed.toString('base64')}</script>\n`);
}

export function toCellTable({ columns, numRows }: Table): CellTable {
  const rows = Array.from({ length: numRows }, (_, row) =>
    columns.map((column) => (isNumeric(column) ? column.values[row] : formatCell(column, row))),
  );
  return { columns: columns.map(({ name }) => name), rows };
}

/** Gathers what the page's script needs to know, as the sections are made: the runs, their values, and the charts. */
export class Embedder {
  readonly runs: PageRun[];
  readonly #names: string[];
  readonly #places: Map<number, number>[];
  readonly #quantities: RunQuantity[] = [];
  readonly #charts: PageChart[] = [];

  /** `states` are those of the scope's members, in order. */
  constructor({ parts }: Scope, states: readonly string[]) {
    this.#names = parts.map(({ name = '' }) => name);
    this.runs = parts
      .flatMap(({ members }, ensemble) => members.map(({ realization }) => ({ ensemble, realization })))
      .map((run, n) => ({ ...run, state: states[n] }));
    this.#places = parts.map(() => new Map<number, number>());
    this.runs.forEach(({ ensemble, realization }, run) => this.#places[ensemble].set(realization, run));
  }

  ensembleOf(name: string): number {
    return this.#names.indexOf(name);
  }

  /** A run's place. A lone realization's tables have no index, and any number then means that run. */
  runOf(ensemble: string, realization: number): number {
    return this.runs.length === 1 ? 0 : (this.#places[this.ensembleOf(ensemble)]?.get(realization) ?? -1);
  }

  /** Adds values to the quantity of that name, and gives its place. */
  quantity(name: string, kind: RunQuantity['kind'], groups: readonly Group<CellValue>[], isLog = false): number {
    let place = this.#quantities.findIndex((quantity) => quantity.name === name && quantity.kind === kind);
    if (place < 0) {
      place = this.#quantities.length;
      this.#quantities.push({ name, kind, isLog, values: this.runs.map(() => null) });
    }
    for (const { name: ensemble, realizations, values } of groups) {
      realizations.forEach((realization, n) => {
        this.#quantities[place].values[this.runOf(ensemble, realization)] = values[n];
      });
    }
    return place;
  }

  /** A lane for each group. */
  lanes(name: string, kind: RunQuantity['kind'], groups: readonly Group<CellValue>[], isLog = false): ChartLane[] {
    const quantity = this.quantity(name, kind, groups, isLog);
    return groups.map((group) => ({ quantity, ensemble: this.ensembleOf(group.name) }));
  }

  /** A picture as an element that the script can find. */
  figure(picture: Picture, content: ChartContent, table?: CellTable): Markup {
    const place = this.#charts.length;
    this.#charts.push({ title: picture.title, layout: picture.layout, content, table });
    return markup`<figure data-chart="${place}">${picture}</figure>`;
  }

  histogram(picture: Picture, { name, kind, groups }: Samples, of: RunQuantity['kind']): Markup {
    return this.figure(picture, { kind: 'lanes', lanes: this.lanes(name, of, groups, kind === 'log') });
  }

  /** The keys of the fan charts so far. */
  get drawnVectors(): string[] {
    return this.#charts.flatMap(({ content }) => (content.kind === 'fan' ? content.key : []));
  }

  finish(explorer: ExplorerData | undefined, isOilConvention: boolean): Promise<Markup> {
    const [colours, ends] = [coloursOf(this.#names), endsOfSeries(this.#names)];
    const data: PageData = {
      ensembles: [...this.#names].map((name) => ({
        name,
        colour: colours.get(name) ?? '',
        isShown: ends.includes(name),
      })),
      runs: this.runs,
      quantities: this.#quantities,
      charts: this.#charts,
      explorer,
      isOilConvention,
    };
    return embedBytes(DATA_ID, JSON.stringify(data));
  }
}
