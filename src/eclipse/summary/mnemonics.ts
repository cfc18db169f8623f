import type { Behaviour } from '../../series/resample.js';
import type { VectorMeta } from '../../table/column.js';

export type Category =
  | 'field'
  | 'group'
  | 'well'
  | 'region'
  | 'aquifer'
  | 'interRegion'
  | 'block'
  | 'completion'
  | 'segment'
  | 'localBlock'
  | 'localCompletion'
  | 'localWell'
  | 'network'
  | 'misc';

const words = (text: string) => text.split(/\s+/);

/** Solver statistics and the like, whose first letter suggests a category that they are not in. */
const MISC = new Set(
  words(`NAIMFRAC NBAKFL NBYTOT NCPRLINS NEWTFL NEWTON NLINEARP NLINEARS NLINSMAX NLINSMIN NLRESMAX NLRESSUM NMESSAGE
    NNUMFL NNUMST NTS NTSECL NTSMCL NTSPCL STEPTYPE SEPARATE SUMTHIN WNEWTON`),
);

const BY_PREFIX = new Map<string, Category>([
  ['F', 'field'],
  ['G', 'group'],
  ['W', 'well'],
  ['R', 'region'],
  ['A', 'aquifer'],
  ['B', 'block'],
  ['C', 'completion'],
  ['S', 'segment'],
  ['N', 'network'],
  ['LB', 'localBlock'],
  ['LC', 'localCompletion'],
  ['LW', 'localWell'],
]);

const prefixLength = (keyword: string) => (keyword.startsWith('L') ? 2 : 1);

export function categoryOf(keyword: string): Category {
  if (MISC.has(keyword)) return 'misc';
  if (keyword !== 'RORFR' && /^R(?:..?F[RT]|.F$|NLF$)/.test(keyword)) return 'interRegion';
  return BY_PREFIX.get(keyword.slice(0, prefixLength(keyword))) ?? 'misc';
}

// A mnemonic is the category's letter, a root that says what is measured, and perhaps a qualifier: F, OPT and H.
const RATES = words(`OPR OIR OVPR OVIR OFR OPP OPI OMR GPR GIR GVPR GVIR GFR GPP GPI GMR WGPR WGIR WPR WIR WVPR WVIR WFR
  WPP WPI WMR LPR LFR VPR VIR VFR GLIR RGR EGR EXGR SGR GSR FGR GIMR GCR NPR NIR CPR CIR SIR SPR TIR TPR GOR WCT OGR WGR GLR
  LIR TPC TIC OPGR GPGR WPGR VPGR OIGR GIGR WIGR GMIR GMPR AMIR AMPR MMIR MOIR MUIR MMPR MOPR MUPR TFR
  FCFVIR FCFFVIR FCWFVIR AQR NQR`);
const TOTALS =
  words(`OPT OIT OVPT OVIT OMT GPT GIT GVPT GVIT GMT GMIT WGPT WGIT WPT WIT WVPT WVIT WMT LPT VPT VIT RGT EGT
  EXGT SGT GST FGT GIMT GCT NPT NIT CPT CIT SIT SPT TIT TPT
  LIT GLIT OFT GFT WFT GMPT AMIT AMPT MMIT MOIT MUIT MMPT MOPT MUPT EPT EIT AQT NQT`);
/** Energy, methane, flows through a connection, filtrate and aquifers by list, which other readers take to be neither. */
const RARE = {
  rates: words('EPR EIR MPR MIR CFR SFR NFR INJFVR LQR'),
  totals: words('MPT MIT LFT VFT INJFVT LQT'),
};

type Kind = 'rates' | 'totals';
type Roots = Record<Kind, readonly string[]>;

const FLOWS: Roots = { rates: [...RATES, ...RARE.rates], totals: [...TOTALS, ...RARE.totals] };
const ROOTS: Partial<Record<Category, Roots>> = {
  field: FLOWS,
  group: FLOWS,
  well: FLOWS,
  region: FLOWS,
  completion: FLOWS,
  localWell: FLOWS,
  localCompletion: FLOWS,
  network: FLOWS,
  aquifer: { rates: words('AQR NQR LQR'), totals: words('AQT NQT LQT') },
  segment: { rates: words('OFR GFR WFR CFR SFR TFR CVPR WCT GOR OGR WGR'), totals: words('OFT GFT WFT') },
};

/** The roots that are followed by a tracer's name, which may be anything. */
const TRACER_ROOT = /^T[PIF][RTC]$/;

/**
 * What may follow a root without changing what is measured: a letter for history, free, solution, lumped, target, above,
 * below, gas, oil, water or upstream; a network branch; a direction; and a number or a name after that.
 * Anything else makes another word: FGMTR is trapped mass, AAQTEMP a temperature and AAQTD a dimensionless time.
 */
const QUALIFIER = /^(?:[HFSLTABGOWU]|NB)?(?:[+-]|\d+|_.*)?$/;

function isQualifier(text: string, root: string, category: Category): boolean {
  if (TRACER_ROOT.test(root)) return true;
  // From its sixth character on, a region's keyword names the set of regions.
  const own = category === 'region' ? text.slice(0, Math.max(0, 4 - root.length)) : text;
  return QUALIFIER.test(own);
}

/** Each root of a kind that `keyword` starts with, and what follows it. */
function splitAtRoots(keyword: string, kind: Kind): { root: string; after: string }[] {
  const category = categoryOf(keyword);
  const rest = keyword.slice(prefixLength(keyword));
  // Network keywords are also written with the group's letter kept after the N.
  const stems = category === 'network' ? [rest, rest.slice(1)] : [rest];
  const roots = ROOTS[category]?.[kind] ?? [];
  return stems.flatMap((stem) =>
    roots.filter((root) => stem.startsWith(root)).map((root) => ({ root, after: stem.slice(root.length) })),
  );
}

/** The index just after the root that makes `keyword` a rate or a total, or 0 if it is not one. */
function rootEnd(keyword: string, kind: Kind): number {
  const category = categoryOf(keyword);
  if (category === 'interRegion') return (kind === 'rates' ? /^R..?FR/ : /^R..?FT/).exec(keyword)?.[0].length ?? 0;
  const found = splitAtRoots(keyword, kind).find(({ root, after }) => isQualifier(after, root, category));
  return found ? keyword.length - found.after.length : 0;
}

/**
 * What a deck can give as observed: rates, their totals and ratios, and a well's pressures. Other keywords end in H for
 * other reasons: FPRH is weighted by hydrocarbon volume, and the names of tracers and UDQs are the user's.
 */
const HISTORY = /^(?:[FGW](?:(?:[OWGLV]|WG)[PI][RT]|GLI[RT]|WCT|GOR|OGR|WGR|GLR)|W[BT]HP)H$/;

/** Whether a key is a total of production, which a simulator never lowers. */
export function isProducedTotal(key: string): boolean {
  return /^[FGW][OWGL]PT(:|$)/.test(key);
}

export type Traits = Pick<VectorMeta, 'isRate' | 'isTotal' | 'isHistorical'>;

export function traitsOf(keyword: string): Traits {
  return {
    isRate: rootEnd(keyword, 'rates') > 0,
    isTotal: rootEnd(keyword, 'totals') > 0,
    isHistorical: HISTORY.test(keyword),
  };
}

/** The roots of rates that are no flow: ratios, concentrations, potentials and guide rates. */
const NO_FLOW = /^(?:GOR|WCT|OGR|WGR|GLR|[TCS][PIF]C|[OGW](?:PP|PI|IP)|[OGWV][PI]GR)$/;
/** Statuses, control modes, numbers of wells and connections, the calendar, and what the solver did in a step. */
const CODE =
  /^(?:WSTAT|[FGW]MCT[LPWG]|[FG]MW[PI][A-Z]|[FG]MW(?:DR|DT|WO|WT)|WMCON|WMVFP|DAY|MONTH|YEAR|TIMESTEP|STEPTYPE|NEWTON|NLINEARS|NLINSM(?:IN|AX)|MLINEARS)$/;
const WELL_PRESSURE = /^(?:L?W[BT]HPH?|WBP[459]?|CPRL?|SPR)$/;
const CLOCK = /^(?:TIME|YEARS|TCPU|ELAPSED|MSUM(?:LINS|NEWT))$/;

function isFlowRate(keyword: string): boolean {
  // A T after the root makes a target, unless it begins a tracer's name.
  return !splitAtRoots(keyword, 'rates').some(
    ({ root, after }) => NO_FLOW.test(root) || (after === 'T' && !TRACER_ROOT.test(root)),
  );
}

/** By keyword, of which even a wide summary has few. */
const flowRates = new Map<string, boolean>();

/** How a vector is resampled. */
export function behaviourOf({ keyword, isRate, isTotal, isHistorical }: VectorMeta): Behaviour {
  if (isTotal) return isHistorical ? 'outsideTotal' : 'total';
  if (isRate) {
    if (!flowRates.has(keyword)) flowRates.set(keyword, isFlowRate(keyword));
    if (!flowRates.get(keyword)) return 'ratio';
    return isHistorical ? 'outsideRate' : 'rate';
  }
  if (CODE.test(keyword)) return 'code';
  if (CLOCK.test(keyword)) return 'outsideTotal';
  return WELL_PRESSURE.test(keyword) ? 'wellPressure' : 'linear';
}

/**
 * The traits that a file gives a keyword, less the mistakes of a writer that went by its first and last letters.
 * A kind that such a writer would not have given was chosen by a user, and stays.
 */
export function correctTraits(keyword: string, stored: Traits): Traits {
  const own = traitsOf(keyword);
  const isHistorical = stored.isHistorical && own.isHistorical;
  if (stored.isRate === own.isRate && stored.isTotal === own.isTotal) return { ...own, isHistorical };
  const seems = (kind: Kind) => {
    if (kind === 'totals' && categoryOf(keyword) === 'network') return false;
    return splitAtRoots(keyword, kind).some(({ root }) => !RARE[kind].includes(root));
  };
  const isByPrefix = stored.isRate === seems('rates') && stored.isTotal === seems('totals');
  const { isRate, isTotal } = isByPrefix && categoryOf(keyword) !== 'interRegion' ? own : stored;
  return { isRate, isTotal, isHistorical };
}

/** The rate that goes with a total: only the T that makes it a total changes, so WTPTTR1 gives WTPRTR1. */
export function rateKeywordOf(keyword: string): string {
  const end = rootEnd(keyword, 'totals') || (/TH?$/.exec(keyword)?.index ?? -1) + 1;
  return end ? `${keyword.slice(0, end - 1)}R${keyword.slice(end)}` : keyword;
}
