import { remember } from '../../base/remember.js';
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
  LIR TPC TIC OPGR GPGR WPGR VPGR OIGR GIGR WIGR GMIR GMPR AMIR AMPR MMIR MOIR MUIR MMPR MOPR MUPR TFR AQR NQR`);
const TOTALS =
  words(`OPT OIT OVPT OVIT OMT GPT GIT GVPT GVIT GMT GMIT WGPT WGIT WPT WIT WVPT WVIT WMT LPT VPT VIT RGT EGT
  EXGT SGT GST FGT GIMT GCT NPT NIT CPT CIT SIT SPT TIT TPT
  LIT GLIT OFT GFT WFT GMPT AMIT AMPT MMIT MOIT MUIT MMPT MOPT MUPT EPT EIT AQT NQT`);
/** Each of these is a rate with an R after it, and a total with a T. */
const flowsOf = (stems: readonly string[]) => ({
  rates: stems.map((stem) => `${stem}R`),
  totals: stems.map((stem) => `${stem}T`),
});
const SEPARATOR_STAGES = words('1 2 3 4 5 6 7 8 9').flatMap((stage) => [`O${stage}P`, `G${stage}P`]);
/** Components, NGL, energy, methane, make-up and export, traced mass, filtrate, aquifers, and a segment's exchanges. */
const RARE_FLOWS = flowsOf([
  ...words(`CMP CMI CWGP CWGI CGP CGI COP CGM COM CHM CNM CNW HMP HMI WMP WMI KF NLP ES MP MI AM EO TM
    INJFV FCFVI FCFFVI FCWFVI LQ AQE ACM HF CWGF OIM WIM HIM ORM GRM WRM HRM RBQ RRQ RTQ`),
  ...SEPARATOR_STAGES,
]);
/** The roots that the first releases, like other readers, took to be neither. */
const RARE = {
  rates: [
    ...RARE_FLOWS.rates,
    ...words('EPR EIR CFR SFR NFR RSFR CGR COR TCM TML TMV TQR TVL TVV REAC CPC CIC SPC SIC TFC WPIR BGLR OGLR'),
  ],
  totals: [...RARE_FLOWS.totals, 'LFT', 'VFT'],
};

type RootKind = 'rates' | 'totals';
type Roots = Record<RootKind, readonly string[]>;

const FLOWS: Roots = { rates: [...RATES, ...RARE.rates], totals: [...TOTALS, ...RARE.totals] };
/** Elsewhere, WIP and GIP are what is in place. */
const WELL_FLOWS: Roots = { ...FLOWS, rates: [...FLOWS.rates, 'WIP', 'GIP'] };
const BLOCK_FLOWS: Roots = { rates: words('FLOO FLOG FLOW'), totals: [] };
const ROOTS: Partial<Record<Category, Roots>> = {
  field: FLOWS,
  group: FLOWS,
  well: WELL_FLOWS,
  region: FLOWS,
  completion: FLOWS,
  localWell: WELL_FLOWS,
  localCompletion: FLOWS,
  network: FLOWS,
  aquifer: flowsOf(words('AQ NQ LQ AQE ACM')),
  segment: { ...FLOWS, rates: [...FLOWS.rates, 'CVPR'] },
  block: BLOCK_FLOWS,
  localBlock: BLOCK_FLOWS,
};

/** The roots that are followed by a tracer's name, which may be anything. */
const TRACER_ROOT = /^T[PIF][RTC]$/;

/**
 * What may follow a root without changing what is measured: a letter for history, free, solution, lumped, target, above,
 * below, gas, oil, water or upstream; a network branch; a fracture; the first pass; a direction; and a number or a name.
 * Anything else makes another word: FGMTR is trapped mass, AAQTEMP a temperature and AAQTD a dimensionless time.
 */
const QUALIFIER = /^(?:[HFSLTABGOWUIJK]|NB|FRAC|(?:NB)?FP)?(?:[+-]|\d+|_.*)?$/;

function isQualifier(text: string, root: string, category: Category): boolean {
  if (TRACER_ROOT.test(root)) return true;
  // From its sixth character on, a region's keyword names the set of regions.
  const own = category === 'region' ? text.slice(0, Math.max(0, 4 - root.length)) : text;
  return QUALIFIER.test(own);
}

/** Each root of a kind that `keyword` starts with, and what follows it. */
function splitAtRoots(keyword: string, kind: RootKind): { root: string; after: string }[] {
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
function rootEnd(keyword: string, kind: RootKind): number {
  const category = categoryOf(keyword);
  if (category === 'interRegion') return (kind === 'rates' ? /^R..?FR/ : /^R..?FT/).exec(keyword)?.[0].length ?? 0;
  const found = splitAtRoots(keyword, kind).find(({ root, after }) => isQualifier(after, root, category));
  return found ? keyword.length - found.after.length : 0;
}

/**
 * What a deck can give as observed: rates, their totals and ratios, and a well's pressures. Other keywords end in H for
 * other reasons: FPRH is weighted by hydrocarbon volume, and the names of tracers and UDQs are the user's.
 */
const HISTORY = /^(?:[FGW](?:(?:[OWGLV]|WG|NL)[PI][RT]|GLI[RT]|WCT|GOR|OGR|WGR|GLR)|W[BT]HP)H$/;

/** Whether a key is a total of production, which a simulator never lowers. */
export function isProducedTotal(key: string): boolean {
  return /^[FGW][OWGL]PT(:|$)/.test(key);
}

export type Traits = Pick<VectorMeta, 'isRate' | 'isTotal' | 'isHistorical'>;

// Even a wide summary has few keywords, so what follows from one is remembered.
export const traitsOf = remember((keyword: string): Traits => ({
  isRate: rootEnd(keyword, 'rates') > 0,
  isTotal: rootEnd(keyword, 'totals') > 0,
  isHistorical: HISTORY.test(keyword),
}));

/** The roots of rates that are no flow: ratios, concentrations, potentials and guide rates. */
const NO_FLOW = /^(?:GOR|WCT|OGR|WGR|[BO]?GLR|WPIR|[TCS][PIF]C|[OGW](?:PP|PI|IP)|[OGWV][PI]GR)$/;
/** Statuses, control modes, numbers of wells, settings, the calendar, and what the solver did in a step. */
const CODES = words(`WSTAT BSTATE WPWE. [FGW]MCT[LPWG] [FG]MW[PIDW][A-Z] WMCON WMVFP GMCPL [GW]EFFG? WBHPT
  DAY MONTH YEAR TIMESTEP STEPTYPE NEWTON [MN]LINEARS NLINSM(IN|AX)`);
/** What is 0 while a well is shut, and changes smoothly while it flows. */
const WELL_PRESSURES = words('L?W[BT]HP(H|FP)? WBP[459]? L?CPRL? SPR WTHT WPI[OGWL1459]?');
/** Recovery factors and other cumulative quantities whose keywords name no rate. */
const RECOVERIES = words('[FR]OE(I[GW]|W[GW]?)? [FR]ORM[EFGSWXY] [FGW]T(LM|VM|TL|TV) FREAT CRR(INJ|PRO)T');
const CLOCKS = words('TIME YEARS TCPU ELAPSED MSUM(LINS|NEWT)');

const anyOf = (patterns: readonly string[]) => new RegExp(`^(?:${patterns.join('|')})(?:_.*)?$`);
/** The vectors that are neither rates nor totals, and yet not plainly linear. */
const OTHER_BEHAVIOURS: readonly [keywords: RegExp, behaviour: Behaviour][] = [
  [anyOf(CODES), 'code'],
  [anyOf(WELL_PRESSURES), 'wellPressure'],
  [anyOf(RECOVERIES), 'total'],
  [anyOf(CLOCKS), 'outsideTotal'],
];

const isFlowRate = remember((keyword: string): boolean => {
  // A T after the root makes a target, unless it begins a tracer's name. So does an L, where there are no lumps.
  const limits = /^[FG]/.test(keyword) ? ['T', 'L', 'U'] : ['T'];
  return !splitAtRoots(keyword, 'rates').some(
    ({ root, after }) => NO_FLOW.test(root) || (limits.includes(after) && !TRACER_ROOT.test(root)),
  );
});

const otherBehaviourOf = remember(
  (keyword: string) => OTHER_BEHAVIOURS.find(([keywords]) => keywords.test(keyword))?.[1] ?? 'linear',
);

/** How a vector is resampled. */
export function behaviourOf({ keyword, isRate, isTotal, isHistorical }: VectorMeta): Behaviour {
  if (isTotal) return isHistorical ? 'outsideTotal' : 'total';
  if (!isRate) return otherBehaviourOf(keyword);
  if (!isFlowRate(keyword)) return 'ratio';
  return isHistorical ? 'outsideRate' : 'rate';
}

/**
 * The traits that a file gives a keyword, less the mistakes of a writer that went by its first and last letters.
 * A kind that such a writer would not have given was chosen by a user, and stays.
 */
export function correctTraits(keyword: string, stored: Traits): Traits {
  const own = traitsOf(keyword);
  const isHistorical = stored.isHistorical && own.isHistorical;
  if (stored.isRate === own.isRate && stored.isTotal === own.isTotal) return { ...own, isHistorical };
  const seems = (kind: RootKind) => {
    if (kind === 'totals' && categoryOf(keyword) === 'network') return false;
    return splitAtRoots(keyword, kind).some(({ root }) => !RARE[kind].includes(root));
  };
  const isByPrefix = stored.isRate === seems('rates') && stored.isTotal === seems('totals');
  const wasUnknown = !stored.isRate && !stored.isTotal && /FRAC$|FP$|^L?BFLO|^L?W[WG]IP|WPIR$/.test(keyword);
  const { isRate, isTotal } = wasUnknown || (isByPrefix && categoryOf(keyword) !== 'interRegion') ? own : stored;
  return { isRate, isTotal, isHistorical };
}

/** The rate that goes with a total: only the T that makes it a total changes, so WTPTTR1 gives WTPRTR1. */
export function rateKeywordOf(keyword: string): string {
  const end = rootEnd(keyword, 'totals') || (/TH?$/.exec(keyword)?.index ?? -1) + 1;
  return end ? `${keyword.slice(0, end - 1)}R${keyword.slice(end)}` : keyword;
}
