import { DATA_ID, type PageData, vectorId } from '../embedded/types.js';
import { unpackFloats } from '../embedded/values.js';
import type { VectorValues } from './curves.js';

async function inflate(id: string): Promise<Response> {
  const text = atob(document.getElementById(id)?.textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return new Response((await new Response(bytes).blob()).stream().pipeThrough(new DecompressionStream('deflate')));
}

export async function loadPageData(): Promise<PageData> {
  return (await (await inflate(DATA_ID)).json()) as PageData;
}

/** A vector's values, if it is included. They are unpacked only when they are wanted. */
export async function loadVectorValues({ explorer, runs }: PageData, key: string): Promise<VectorValues | undefined> {
  const place = explorer?.vectors.findIndex((vector) => vector.key === key) ?? -1;
  if (!explorer || place < 0) return undefined;
  const bytes = new Uint8Array(await (await inflate(vectorId(place))).arrayBuffer());
  const all = unpackFloats(bytes, explorer.isRounded);
  const { length } = explorer.times;
  const row = (n: number) => all.subarray(n * length, (n + 1) * length);
  const vector = explorer.vectors[place];
  return {
    explorer,
    vector,
    byRun: runs.map((_, n) => row(n)),
    history: vector.hasHistory ? row(runs.length) : undefined,
  };
}
