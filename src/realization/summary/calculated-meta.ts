// The kind and the unit of a calculated vector, from those of its operands.
import type { VectorKind } from '../../series/resample.js';
import type { VectorMeta } from '../../table/column.js';
import type { ExpressionNode } from '../../table/expression/tree.js';
import { kindOf } from './selection.js';

/** What a part of an expression is. The unit is empty where it is not known. */
interface Quantity {
  readonly kind: VectorKind | 'constant';
  readonly unit: string;
}

const SUMS = ['+', '-', 'negate', 'sum', 'mean'];
/** These give one of their operands, or its size, so a constant among those does not change the unit. */
const CHOICES = ['min', 'max', 'abs', '?:'];

const varies = ({ kind }: Quantity) => kind !== 'constant';

function kindOfOperation(operator: string, operands: readonly Quantity[]): Quantity['kind'] {
  const varying = operands.filter(varies);
  if (!varying.length) return 'constant';
  // Whatever is made of rates alone holds over a step as they do.
  if (varying.every(({ kind }) => kind === 'rate')) return 'rate';
  const isSum = SUMS.includes(operator) && varying.length === operands.length;
  const isMultiple = varying.length === 1 && (operator === '*' || (operator === '/' && varies(operands[0])));
  return (isSum || isMultiple) && varying.every(({ kind }) => kind === 'total') ? 'total' : 'linear';
}

/** A factor or an added constant may well convert to another unit, so it leaves the unit unknown. */
function unitOfOperation(operator: string, operands: readonly Quantity[]): string {
  let sources: readonly Quantity[] = [];
  if (SUMS.includes(operator)) sources = operands;
  if (CHOICES.includes(operator)) sources = operands.slice(operator === '?:' ? 1 : 0).filter(varies);
  const units = [...new Set(sources.map(({ unit }) => unit))];
  return units.length === 1 ? units[0] : '';
}

function quantityOf(node: ExpressionNode, metaOf: (key: string) => VectorMeta): Quantity {
  if (node.kind === 'constant') return { kind: 'constant', unit: '' };
  if (node.kind === 'name') return { kind: kindOf(metaOf(node.name)), unit: metaOf(node.name).unit };
  const operands = node.operands.map((operand) => quantityOf(operand, metaOf));
  return { kind: kindOfOperation(node.operator, operands), unit: unitOfOperation(node.operator, operands) };
}

export function calculatedMeta(name: string, root: ExpressionNode, metaOf: (key: string) => VectorMeta): VectorMeta {
  const { kind, unit } = quantityOf(root, metaOf);
  const [keyword] = name.split(':');
  return {
    unit,
    isRate: kind === 'rate',
    isTotal: kind === 'total',
    isHistorical: false,
    keyword,
    wgname: null,
    num: null,
  };
}
