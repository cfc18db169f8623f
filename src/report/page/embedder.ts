import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { Group } from '../../analysis/samples.js';
import { ensembleNamesOf } from '../../model/state.js';
import { toShortDecimal } from '../../table/digits.js';
import { type Drawing, endsOfSeries, isDifference } from '../charts/ensembles.js';
import type { Picture } from '../charts/figure.js';
import { Markup, markup } from '../markup.js';
import {
  type CellValue,
  type ChartContent,
  type ChartLane,
  DATA_ID,
  type ExplorerData,
  type PageChart,
  type PageData,
  type PageRun,
  type RunQuantity,
} from '../shared/page-data.js';
import { whoseOf } from './blocks.js';

/** Data as an element that a browser neither shows nor runs. Base64 holds no markup, whatever the data does. */
export async function embedBytes(id: string, data: Uint8Array | string): Promise<Markup> {
  const packed = await promisify(deflate)(data);
  return new Markup(`<script type="text/plain" id="${id}">${packed.toString('base64')}</script>\n`);
}

/** JSON has no typed arrays. Those of the fans need no more digits than a simulator's values have. */
function toJson(_: string, value: unknown): unknown {
  return value instanceof Float64Array ? Array.from(value, (own) => toShortDecimal(Math.fround(own))) : value;
}

/** Gathers what the page's script needs to know, as the sections are made: the runs, their values, and the charts. */
export class Embedder {
  /** The keys that the charts draw or link to. */
  readonly shownVectors: string[] = [];
  /** Its vectors, and an element with the values of each. */
  explorer: { readonly data: ExplorerData; readonly elements: readonly Markup[] } | undefined;
  readonly #places: Map<string, number>;
  readonly #quantities: RunQuantity[] = [];
  readonly #quantityPlaces = new Map<string, number>();
  readonly #charts: PageChart[] = [];

  constructor(readonly runs: readonly PageRun[]) {
    this.#places = new Map(runs.map((run, n) => [whoseOf(run), n]));
  }

  /** A run's place. A lone realization's tables have no index, and any number then means that run. */
  runOf(ensemble: string, realization: number): number {
    return this.runs.length === 1 ? 0 : (this.#places.get(whoseOf({ ensemble, realization })) ?? -1);
  }

  /** Adds values to the quantity of that name, and gives a lane for each group. */
  lanes(name: string, kind: RunQuantity['kind'], groups: readonly Group<CellValue>[], isLog = false): ChartLane[] {
    const id = `${kind} ${name}`;
    const quantity = this.#quantityPlaces.get(id) ?? this.#quantities.length;
    this.#quantityPlaces.set(id, quantity);
    this.#quantities[quantity] ??= { name, kind, isLog, values: this.runs.map(() => null) };
    return groups.map(({ name: ensemble, realizations, values }) => {
      const runs = realizations.map((realization) => this.runOf(ensemble, realization));
      for (const [n, run] of runs.entries()) this.#quantities[quantity].values[run] = values[n];
      return { quantity, runs: runs.filter((run) => run >= 0) };
    });
  }

  /** A picture as an element that the script can find. */
  figure({ svg, title, layout }: Picture, content: ChartContent): Markup {
    if (content.kind === 'fan') this.shownVectors.push(content.fan.vector.key);
    this.#charts.push({ title, layout, content });
    return markup`<figure data-chart="${this.#charts.length - 1}">${svg}</figure>`;
  }

  async finish({ state, colourOf }: Drawing, isOilConvention: boolean): Promise<Markup> {
    const explorer = this.explorer?.data;
    const ends = endsOfSeries(ensembleNamesOf(state));
    const explored = new Set(explorer?.vectors.map(({ key }) => key));
    const charts = this.#charts.map((chart): PageChart => {
      if (chart.content.kind !== 'fan' || !explored.has(chart.content.fan.vector.key)) return chart;
      const { vector, bands } = chart.content.fan;
      return { ...chart, content: { kind: 'explored', key: vector.key, ensembles: bands.map(({ name }) => name) } };
    });
    const data: PageData = {
      ensembles: ensembleNamesOf(state).map((name) => ({ name, colour: colourOf(name), isShown: ends.includes(name) })),
      runs: this.runs,
      quantities: this.#quantities,
      charts,
      explorer,
      isOilConvention,
      isDifference: state.ensembles.every(isDifference),
    };
    return markup`${await embedBytes(DATA_ID, JSON.stringify(data, toJson))}${this.explorer?.elements}`;
  }
}
