// The kind and the unit of a calculated vector, from those of its operands.
import { keywordOf } from '../../../eclipse/summary/keys.js';
import type { VectorKind } from '../../../series/resample.js';
import type { VectorMeta } from '../../../table/column.js';
import { type ExpressionNode, namesIn } from '../../../table/expression/tree.js';
import { kindOf } from './summary.js';

/** What a part of an expression is. The unit is empty where it is not known. */
interface Nature {
  readonly kind: VectorKind | 'constant';
  readonly unit: string;
  /** Whether it is a vector times a number, or over one. */
  readonly isMultiple?: boolean;
}

const SUMS = ['+', '-', 'negate', 'sum', 'mean'];
/** These give one of their operands, or its size, so a constant among those does not change the unit. */
const CHOICES = ['min', 'max', 'abs', '?:'];

const varies = ({ kind }: Nature) => kind !== 'constant';

function isMultipleOfOne(operator: string, operands: readonly Nature[]): boolean {
  return operands.filter(varies).length === 1 && (operator === '*' || (operator === '/' && varies(operands[0])));
}

function kindOfOperation(operator: string, operands: readonly Nature[]): Nature['kind'] {
  const varying = operands.filter(varies);
  if (!varying.length) return 'constant';
  // Whatever is made of rates alone holds over a step as they do.
  if (varying.every(({ kind }) => kind === 'rate')) return 'rate';
  const isSum = SUMS.includes(operator) && varying.length === operands.length;
  const isMultiple = isMultipleOfOne(operator, operands);
  return (isSum || isMultiple) && varying.every(({ kind }) => kind === 'total') ? 'total' : 'linear';
}

/**
 * A factor or an added constant may well convert to another unit, so it leaves the unit unknown. In a sum, a factor can
 * only convert to the unit of the other terms: `FOPT + FGPT / 1000` has that of FOPT.
 */
function unitOfOperation(operator: string, operands: readonly Nature[]): string {
  let sources: readonly Nature[] = [];
  if (SUMS.includes(operator)) sources = operands.filter(({ isMultiple }) => !isMultiple);
  if (CHOICES.includes(operator)) sources = operands.slice(operator === '?:' ? 1 : 0).filter(varies);
  const units = [...new Set(sources.map(({ unit }) => unit))];
  return units.length === 1 ? units[0] : '';
}

function natureOf(node: ExpressionNode, metaOf: (key: string) => VectorMeta): Nature {
  if (node.kind === 'constant') return { kind: 'constant', unit: '' };
  if (node.kind === 'name') return { kind: kindOf(metaOf(node.name)), unit: metaOf(node.name).unit };
  const operands = node.operands.map((operand) => natureOf(operand, metaOf));
  return {
    kind: kindOfOperation(node.operator, operands),
    unit: unitOfOperation(node.operator, operands),
    isMultiple: isMultipleOfOne(node.operator, operands),
  };
}

/** Whether an expression only adds up multiples of its names. */
export function isSumOfMultiples(node: ExpressionNode): boolean {
  if (node.kind === 'name' || node.kind === 'constant') return node.kind === 'name';
  const { operator, operands } = node;
  if (SUMS.includes(operator)) return operands.every(isSumOfMultiples);
  const isNumber = (operand: ExpressionNode) => !namesIn(operand).length;
  const [a, b] = operands;
  if (operator === '*' && isNumber(a)) return isSumOfMultiples(b);
  return (operator === '*' || operator === '/') && isNumber(b) && isSumOfMultiples(a);
}

export function calculatedMeta(name: string, root: ExpressionNode, metaOf: (key: string) => VectorMeta): VectorMeta {
  const { kind, unit } = natureOf(root, metaOf);
  const keyword = keywordOf(name);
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
