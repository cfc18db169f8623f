import type { VectorMeta } from '../../../table/column.js';

export const ARROW_MAGIC = 'ARROW1';

/** Arrow's types, each at the index by which files name it. */
// prettier-ignore
export const TYPE_NAMES = [
  'None', 'Null', 'Int', 'Float', 'Binary', 'Utf8', 'Bool', 'Decimal', 'Date', 'Time', 'Timestamp', 'Interval', 'List',
  'Struct', 'Union', 'FixedSizeBinary', 'FixedSizeList', 'Map', 'Duration', 'LargeBinary', 'LargeUtf8', 'LargeList',
  'RunEndEncoded', 'BinaryView', 'Utf8View', 'ListView', 'LargeListView',
] as const;

export type TypeName = (typeof TYPE_NAMES)[number];

export const MESSAGES = { schema: 1, dictionary: 2, batch: 3 } as const;

/** Field metadata as res2df writes it and webviz reads it: booleans and absence are spelled as in Python. */
export function toFieldMetadata(meta: VectorMeta): [string, string][] {
  const spell = (flag: boolean) => (flag ? 'True' : 'False');
  const pairs: [string, string][] = [
    ['unit', meta.unit],
    ['is_total', spell(meta.isTotal)],
    ['is_rate', spell(meta.isRate)],
    ['is_historical', spell(meta.isHistorical)],
    ['keyword', meta.keyword],
    ['wgname', meta.wgname ?? 'None'],
  ];
  if (meta.num !== null) pairs.push(['get_num', String(meta.num)]);
  return pairs;
}

/** What the metadata of the field `name` says of a summary vector. Without `is_rate` it is not about one. */
export function toVectorMeta(name: string, pairs: ReadonlyMap<string, string>): VectorMeta | undefined {
  if (!pairs.has('is_rate')) return undefined;
  const flag = (key: string) => pairs.get(key)?.toLowerCase() === 'true';
  const wgname = pairs.get('wgname') ?? 'None';
  const num = pairs.get('get_num') ?? '';
  return {
    unit: pairs.get('unit') ?? '',
    isRate: flag('is_rate'),
    isTotal: flag('is_total'),
    isHistorical: flag('is_historical'),
    keyword: pairs.get('keyword') ?? name.split(':')[0],
    wgname: wgname === 'None' && name.split(':')[1] !== 'None' ? null : wgname,
    // res2df writes 0 for a vector that has no number.
    num: /^[1-9]\d*$/.test(num) ? Number(num) : null,
  };
}

/**
 * The name of a field's extension type, such as `pandas.period`, unless it is stored as text. The numbers that such a
 * type is stored as do not mean what they seem to: the month 2020-01 is 600.
 */
export function findForeignExtension(storage: TypeName, pairs: ReadonlyMap<string, string>): string | undefined {
  return storage.includes('Utf8') ? undefined : pairs.get('ARROW:extension:name');
}
