import { expect, test } from 'vitest';
import { metaOfKey } from '../../../src/eclipse/summary/keys.js';
import { behaviourOf, correctTraits, rateKeywordOf, traitsOf } from '../../../src/eclipse/summary/mnemonics.js';

// What each keyword measures is as in OPM's Summary.cpp and ResInsight's list of keywords.
test.each([
  [
    'rate',
    'FOPR WOPRL__1 COFRF GOPRNB GGPRNBFP WTPRSEA WTPRT AAQR AAQRG NOPR FEPR ROFR BFLOWI BFLOOK SKFR SGRMR FO2PR',
  ],
  ['rate', 'FCMIR_2 WCMPR GCWGIR FCNWR FHMPR FNLPR FWMIR FAMR FEOR FESR FTMR FAQER AACMR WWIRFRAC CFCWFVIR CKFRL'],
  ['total', 'FOPT FGPTS WTPTTR1 WTPTSH AAQT AAQTG NOPT NGOPT ROPT_ABC RGPTFABC ROFTL FGMT FGMIT WOPTL_12 SOIMT'],
  ['total', 'FCMIT_2 WCWGPT FHMIT GNLPT WWMPT FAMT FEOT FEST FTMT AAQET WWITFRAC WFCFVIT FOE ROEW FORMW'],
  ['ratio', 'FWCT WGORH SWCT WTPCHEA WCPC FSIC STFCSEA WOPRT GOPRL FOPP WWPI WWIP WGIP2 GOPGR FWPIR WBGLR'],
  ['code', 'WSTAT WMCTL FMCTP FMWPR FMWPT GMWIT FMWDR WMCON WPWE3 BSTATE WEFF NEWTON'],
  ['wellPressure', 'WBHP WTHP WBHPH WBP9 CPR SPR WPI'],
  ['outsideRate', 'FOPRH WWIRH FNLPRH'],
  ['outsideTotal', 'FOPTH TIME YEARS TCPU'],
  ['linear', 'FPR FPRH AAQTEMP AAQTD FGMTR RGMTR RGMTRABC FGMIP FCMIP FAMIP FWIP FGIP RGIP NPR GPR FUOPT FTMF'],
])('%s: %s', (behaviour, keywords) => {
  for (const keyword of keywords.split(' ')) {
    expect([keyword, behaviourOf(metaOfKey(keyword, ''))]).toEqual([keyword, behaviour]);
  }
});

test('history is what a deck can give as observed', () => {
  const observed = ['FOPTH', 'GWIRH', 'WWCTH', 'WGORH', 'WLPRH', 'WBHPH', 'WTHPH'];
  const simulated = ['FPRH', 'RPRH', 'WTPTSH', 'WTPRH', 'WUDEPTH', 'FU_MONTH', 'WTHP'];
  expect([...observed, ...simulated].filter((keyword) => traitsOf(keyword).isHistorical)).toEqual(observed);
});

test('a total names its rate', () => {
  expect(['FCMIT_2', 'WWITFRAC', 'FEST'].map(rateKeywordOf)).toEqual(['FCMIR_2', 'WWIRFRAC', 'FESR']);
});

test('a file from before a keyword was known gets its kind, and keeps a kind that a user chose', () => {
  const neither = { isRate: false, isTotal: false, isHistorical: false };
  const isFlow = ({ isRate, isTotal }) => isRate || isTotal;
  const keywords = ['FCMIR_2', 'FCMIT', 'WWITFRAC', 'WWIP', 'BFLOWI', 'WFCFVIR', 'FOPR'];
  expect(keywords.filter((keyword) => !isFlow(correctTraits(keyword, neither)))).toEqual(['FOPR']);
});
