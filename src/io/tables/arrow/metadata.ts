// What the metadata of an Arrow field says of its column. Parquet files carry the same, in an Arrow schema.
import type { ColumnType, VectorMeta } from '../../../table/column.js';

/** Field metadata as res2df writes it and webviz reads it: booleans and absence are written as in Python. */
export function toFieldMetadata(meta: VectorMeta | undefined): Map<string, string> {
  if (!meta?.keyword) return new Map(meta && [['unit', meta.unit]]);
  const format = (flag: boolean) => (flag ? 'True' : 'False');
  const pairs = new Map([
    ['unit', meta.unit],
    ['is_total', format(meta.isTotal)],
    ['is_rate', format(meta.isRate)],
    ['is_historical', format(meta.isHistorical)],
    ['keyword', meta.keyword],
    ['wgname', meta.wgname ?? 'None'],
  ]);
  return meta.num === null ? pairs : pairs.set('get_num', String(meta.num));
}

/** A summary vector has `is_rate`. Any other numbers may have a unit, as fmu-dataio writes it, and then have no keyword. */
export function toVectorMeta(
  { name, type }: { name: string; type: ColumnType },
  pairs: ReadonlyMap<string, string>,
): VectorMeta | undefined {
  const unit = pairs.get('unit') ?? '';
  const isVector = pairs.has('is_rate');
  if (!isVector && !(unit && ['float32', 'float64', 'int32'].includes(type))) return undefined;
  const flag = (key: string) => pairs.get(key)?.toLowerCase() === 'true';
  const wgname = pairs.get('wgname') ?? 'None';
  const num = pairs.get('get_num') ?? '';
  return {
    unit,
    isRate: flag('is_rate'),
    isTotal: flag('is_total'),
    isHistorical: flag('is_historical'),
    keyword: isVector ? (pairs.get('keyword') ?? name.split(':')[0]) : '',
    wgname: wgname === 'None' && name.split(':')[1] !== 'None' ? null : wgname,
    // res2df writes 0 for a vector that has no number.
    num: /^[1-9]\d*$/.test(num) ? Number(num) : null,
  };
}
