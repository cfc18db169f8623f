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

/** What follows the category's letter. A keyword is matched by its start, so that FOPRH and tracers' WTPRSEA count. */
const RATES = words(`OPR OIR OVPR OVIR OFR OPP OPI OMR GPR GIR GVPR GVIR GFR GPP GPI GMR WGPR WGIR WPR WIR WVPR WVIR WFR
  WPP WPI WMR LPR LFR VPR VIR VFR GLIR RGR EGR EXGR SGR GSR FGR GIMR GCR NPR NIR CPR CIR SIR SPR TIR TPR GOR WCT OGR WGR GLR
  LIR TPC TIC OPGR GPGR WPGR VPGR OIGR GIGR WIGR GMIR GMPR AMIR AMPR MMIR MOIR MUIR MMPR MOPR MUPR TFR
  FCFVIR FCFFVIR FCWFVIR`);
const TOTALS =
  words(`OPT OIT OVPT OVIT OMT GPT GIT GVPT GVIT GMT GMIT WGPT WGIT WPT WIT WVPT WVIT WMT LPT VPT VIT RGT EGT
  EXGT SGT GST FGT GIMT GCT NPT NIT CPT CIT SIT SPT TIT TPT
  LIT GLIT OFT GFT WFT GMPT AMIT AMPT MMIT MOIT MUIT MMPT MOPT MUPT EPT EIT`);
const AQUIFER = { rates: words('AQR NQR'), totals: words('AQT NQT') };
const FLOWS = { rates: [...RATES, ...AQUIFER.rates], totals: [...TOTALS, ...AQUIFER.totals] };

const ROOTS: Partial<Record<Category, { rates: string[]; totals: string[] }>> = {
  field: FLOWS,
  group: FLOWS,
  well: FLOWS,
  region: FLOWS,
  completion: FLOWS,
  localWell: FLOWS,
  localCompletion: FLOWS,
  network: { rates: RATES, totals: [] },
  aquifer: AQUIFER,
  segment: { rates: words('OFR GFR WFR CFR SFR TFR CVPR WCT GOR OGR WGR'), totals: words('OFT GFT WFT') },
};

/** The index just after the root that makes `keyword` a rate or a total, or 0 if it is not one. */
function rootEnd(keyword: string, kind: 'rates' | 'totals'): number {
  const category = categoryOf(keyword);
  if (category === 'interRegion') return (kind === 'rates' ? /^R..?FR/ : /^R..?FT/).exec(keyword)?.[0].length ?? 0;
  const rest = keyword.slice(prefixLength(keyword));
  // Network keywords are also written with the group's letter kept after the N.
  const stems = category === 'network' ? [rest, rest.slice(1)] : [rest];
  for (const stem of stems) {
    const root = ROOTS[category]?.[kind].find((candidate) => stem.startsWith(candidate));
    if (root) return keyword.length - stem.length + root.length;
  }
  return 0;
}

export type Traits = Pick<VectorMeta, 'isRate' | 'isTotal' | 'isHistorical'>;

export function traitsOf(keyword: string): Traits {
  return {
    isRate: rootEnd(keyword, 'rates') > 0,
    isTotal: rootEnd(keyword, 'totals') > 0,
    isHistorical: /^[WGF].*H$/.test(keyword) && !MISC.has(keyword),
  };
}

/** The rate that goes with a total: only the T that makes it a total changes, so WTPTTR1 gives WTPRTR1. */
export function rateKeywordOf(keyword: string): string {
  const end = rootEnd(keyword, 'totals') || (/TH?$/.exec(keyword)?.index ?? -1) + 1;
  return end ? `${keyword.slice(0, end - 1)}R${keyword.slice(end)}` : keyword;
}
