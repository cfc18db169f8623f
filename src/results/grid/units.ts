// The units of cell properties. The files name only their unit system.
import type { ExpressionNode } from '../../table/expression/tree.js';
import type { Formula } from './formulas.js';

const SYSTEMS = ['METRIC', 'FIELD', 'LAB', 'PVT-M'];
/** Properties, and their unit in each system, spelled as in summary files. */
const UNITS: readonly [properties: RegExp, units: readonly string[]][] = [
  [/^(D[XYZ]|DZNET|DEPTH|TOPS|cell_[xyz])$/, ['M', 'FT', 'CM', 'M']],
  [/^(PRESSURE|P(OIL|WAT|GAS|BUB|DEW|SAT|CO[WG]))$/, ['BARSA', 'PSIA', 'ATMA', 'ATMA']],
  [/^(R?PORV|MINPVV|RFIP(OIL|WAT|GAS))$/, ['RM3', 'RB', 'RCC', 'RM3']],
  [/^S?FIP(OIL|WAT)$/, ['SM3', 'STB', 'SCC', 'SM3']],
  [/^S?FIPGAS$/, ['SM3', 'MSCF', 'SCC', 'SM3']],
  [/^PERM[XYZ]$/, ['MD', 'MD', 'MD', 'MD']],
  [/^TRAN[XYZ]$/, ['CP.RM3/DAY/BAR', 'CP.RB/DAY/PSI', 'CP.RCC/HR/ATM', 'CP.RM3/DAY/ATM']],
  [/^RS(SAT)?$/, ['SM3/SM3', 'MSCF/STB', 'SCC/SCC', 'SM3/SM3']],
  [/^RV(SAT)?$/, ['SM3/SM3', 'STB/MSCF', 'SCC/SCC', 'SM3/SM3']],
  [/^(OIL|WAT|GAS)_DEN$/, ['KG/M3', 'LB/FT3', 'GM/CC', 'KG/M3']],
  [/^(OIL|WAT|GAS)_VISC$/, ['CP', 'CP', 'CP', 'CP']],
  [/^TEMP$/, ['C', 'F', 'C', 'C']],
  [/^(PORO|NTG|S(OIL|WAT|GAS|WATINIT|[WG](L|U|CR)|O[WG]CR)|MULT([XYZ]-?|PV))$/, ['', '', '', '']],
];
const CONDITIONS = ['==', '!=', '<', '<=', '>', '>=', '&&', '||', '!'];
/** These give a value like their operands, so a constant among those has the unit of the others. */
const ALIKE = ['min', 'max', 'abs', 'negate', '?:'];
const SUMS = ['+', '-', 'sum', 'mean'];

/** Empty for a fraction, and undefined where it is not known. */
type Unit = string | undefined;

export function unitOfProperty(name: string, system: string | undefined): Unit {
  return UNITS.find(([properties]) => properties.test(name))?.[1][SYSTEMS.indexOf(system ?? '')];
}

/** A factor or an added constant may be a conversion, so it leaves a unit unknown. A fraction keeps it. */
function unitOfNode(node: ExpressionNode, unitOfName: (name: string) => Unit): Unit {
  if (node.kind === 'constant') return undefined;
  if (node.kind === 'name') return unitOfName(node.name);
  const { operator } = node;
  if (CONDITIONS.includes(operator)) return '';
  const operands = node.operands.slice(operator === '?:' ? 1 : 0);
  const units = operands.filter(({ kind }) => kind !== 'constant').map((one) => unitOfNode(one, unitOfName));
  const hasConstant = units.length < operands.length;
  const common = new Set(units).size === 1 ? units[0] : undefined;
  if (ALIKE.includes(operator)) return common;
  if (SUMS.includes(operator)) return hasConstant && common ? undefined : common;
  if (hasConstant) return undefined;
  if (operator === '*' && units[0] === '') return units[1];
  return (operator === '*' || operator === '/') && units[1] === '' ? units[0] : undefined;
}

export function unitOfFormula({ expression, calculations }: Formula, system: string | undefined): Unit {
  const calculated = new Map<string, Unit>();
  const unitOfName = (name: string) => (calculated.has(name) ? calculated.get(name) : unitOfProperty(name, system));
  for (const { name, expression: own } of calculations) calculated.set(name, unitOfNode(own.root, unitOfName));
  return unitOfNode(expression.root, unitOfName);
}
