import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Observations } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { caseFiles, valuesOf, codes, CRASHED, day, openRuns } from './cases.js';

/** Loads the first of some files. */
const load = (files, options = {}) => Observations.load(join(tempFolder(files), Object.keys(files)[0]), options);
const column = async (name, files) => valuesOf((await load(files)).toFrame(), name);
const summary = (fields) => `SUMMARY_OBSERVATION A { KEY = FOPR; ${fields} };\n`;

describe('YAML', () => {
  it('is recognized by its text, and skips other types with a diagnostic', async () => {
    const observations = await load({
      obs: '# c\nsmry:\n- key: FOPT\n  observations:\n  - {date: 2020-01-02, value: 1e3, error: 5, label: a, eror: 1}\nrft: [{well: A, observations: [{i: 1, j: 1, k: 1}]}]\n',
    });
    expect(observations.toFrame().toRows()).toMatchObject([
      { DATE: day(1), OBSKEY: 'FOPT', OBSVALUE: 1000, MEASERROR: 5, LABEL: 'a' },
    ]);
    expect(codes(observations)).toEqual(['unsupported-observation', 'unused-field']);
  });

  it.each([
    ['smry:\n  - key: [FOPT\nx: 1', /line 3, column 1/],
    [
      'smry:\n- {key: A, observations: [{date: 01/02/2020, value: 1}]}',
      /smry\[0\].observations\[0\] has "01\/02\/2020" as its date/,
    ],
    ['smry:\n- {key: A, observations: [{date: 12.07.01, value: 1}]}', /has "12.07.01" as its date/],
    ['scalar:\n- {key: a, value: "1,5"}', /scalar\[0\] has "1,5" as its value/],
    ['smryh:\n- {key: FOPT}', /has no histvec/],
    ['smry:\n- {key: A, observations: 5}', /has 5 as its observations, where a list/],
    ['general:\n- {key: A, observations: [{index: -1, value: 1}]}', /has -1 as its index/],
    ['rft:\n- {well: A, approximate: 1, observations: [{east: 1}]}', /has 1 as its approximate/],
  ])('refuses %j', (text, message) => expect(load({ 'o.yml': text })).rejects.toThrow(message));
});

describe("ERT's observation config", () => {
  it('works out the error modes', async () => {
    const modes = ['', 'ERROR_MODE = REL;', 'ERROR_MODE = RELMIN; ERROR_MIN = 5;', 'ERROR_MODE=RELMIN;'];
    const text = modes
      .map((mode) => summary(`DATE = 02/01/2020; -- c; {\r\n VALUE = -8; ERROR = 0.25; ${mode}`))
      .join('');
    expect(await column('MEASERROR', { obs: text })).toEqual([0.25, 2, 5, 2]);
    expect(await column('DATE', { obs: text })).toEqual(modes.map(() => day(1)));
  });

  it.each([
    [summary('VALUE = 1\n ERROR = 1;'), /line 2, column 2: expected ";" after "1", but found "ERROR"/],
    [summary('VALUE 1;'), /line 1, column 43: expected "=" after "VALUE"/],
    ['\nHISTORY_OBSERVATION A { ERROR = 1;', /expected "}" to close the "{" at line 2, column 23/],
    ['SUMARY { };', /line 1, column 1: .*Nearest: SUMMARY/],
    [summary('VALEU = 1;'), /no key "VALEU". Nearest: VALUE/],
    [summary('DATE = 2020-02-30; VALUE = 1; ERROR = 1;'), /column 44: .*"2020-02-30" as its DATE/],
    [summary('DATE = 2020-01-01T00:00+01:00; VALUE = 1; ERROR = 1;'), /without a zone/],
    [summary('DATE = 2020-01-01; VALUE = 1;'), /A has no ERROR/],
    [summary('DATE = 2020-01-01; VALUE = 1; ERROR = 0;'), /"0" as its ERROR, where a number above 0/],
    [summary('DATE = 2020-01-01; VALUE = 0; ERROR = 1; ERROR_MODE = REL;'), /gets the error 0/],
    ['GENERAL_OBSERVATION G { DATA = D; OBS_FILE = v; INDEX_LIST = 0-999999999; };', /more indices than the 1 values/],
    ['GENERAL_OBSERVATION G { DATA = D; OBS_FILE = v; VALUE = 1; };', /has both OBS_FILE and VALUE/],
    [summary('DATE = 2020-01-01; VALUE = 1; ERROR = 1; ERROR_MODE { };'), /as its ERROR_MODE/],
    ['include obs;', /includes itself/],
    [`A ${'{ B '.repeat(500)}`, /nesting/],
  ])('refuses case %#', (obs, message) => expect(load({ obs, v: '1 2\n' })).rejects.toThrow(message));

  it('does not take a value and its error for one number with a decimal comma', async () => {
    const files = { obs: 'GENERAL_OBSERVATION G { DATA = D; OBS_FILE = v; };', v: '100,10\n200,20\n' };
    await expect(load(files)).rejects.toThrow(/"100,10" on line 1/);
    expect(valuesOf((await load(files, { delimiter: ',' })).toFrame(), 'MEASERROR')).toEqual([10, 20]);
  });

  it('pairs an OBS_FILE with its INDEX_FILE, and needs an error above 0 for each value', async () => {
    const files = { obs: 'GENERAL_OBSERVATION G { DATA = D; OBS_FILE = v; INDEX_FILE = i; };', i: '7\n3\n' };
    expect(await column('OBSINDEX', { ...files, v: '1 2\n3 4\n' })).toEqual([7, 3]);
    await expect(load({ ...files, v: '1 2\n3\n' })).rejects.toThrow(/it has 3 numbers/);
    await expect(load({ ...files, v: '1 2\n3 0\n' })).rejects.toThrow(/observation 2 has the error 0/);
  });

  it('skips the types that it does not evaluate', async () => {
    const observations = await load({
      obs: 'SEISMIC_OBSERVATION { CSV = x; };\nSEISMIC_OBSERVATION B { CSV = y; };\nHISTORY_OBSERVATION FOPR;',
    });
    expect(observations.size).toBe(1);
    expect(observations.diagnostics).toMatchObject([
      { message: expect.stringMatching(/line 1.*SEISMIC_OBSERVATION.*1 more/) },
    ]);
  });

  it('makes keys from the bulk table', async () => {
    const csv =
      'keyword,well,number,nx,ny,value,error,date\nWOPR,007,,,,1,2,2020-01-02\nBPR,,257,10,12,1,2,2020-01-02\nRPR,,3,,,1,2,2020-01-02\n';
    expect(await column('OBSKEY', { obs: 'SUMMARY { VALUES = b.csv; };', 'b.csv': csv })).toEqual([
      'WOPR:007',
      'BPR:7,2,3',
      'RPR:3',
    ]);
    await expect(load({ 'b.csv': csv.replace('007', '') })).rejects.toThrow(/row 1 lacks the well/);
  });

  it('refuses a very long date', async () => {
    const csv = `keyword,value,error,date\nFOPT,1,2,2020-01-02${': a'.repeat(300_000)}\n`;
    await expect(load({ 'b.csv': csv })).rejects.toThrow(/where a date such as/);
  });

  it('makes the keys of local grids, which need the grid and the whole cell', async () => {
    const table = (...rows) => ({
      'b.csv': `keyword,well,lgr_name,i,j,k,value,error,date\n${rows.map((row) => `${row},1,2,2020-01-02\n`).join('')}`,
    });
    expect(await column('OBSKEY', table('LBPR,,01,1,2,3', 'LWBHP,P,L,,,', 'LCOPR,P,L,4,5,6'))).toEqual([
      'LBPR:01:1,2,3',
      'LWBHP:L:P',
      'LCOPR:L:P:4,5,6',
    ]);
    for (const row of ['LBPR,,L,1,2,', 'LBPR,,,1,2,3', 'LCOPR,P,L,,,'])
      await expect(load(table(row))).rejects.toThrow(/row 1 lacks/);
  });

  it('keeps well names that look like numbers, and says how it reads unclear dates', async () => {
    const observations = await load({
      'b.csv': 'keyword,well,value,error,date\nWOPR,1.10,1,2,02/01/2020\nWOPR,1E2,1,2,02/01/2020\n',
    });
    expect(observations.toFrame().toRows()).toMatchObject([
      { OBSKEY: 'WOPR:1.10', DATE: day(1) },
      { OBSKEY: 'WOPR:1E2' },
    ]);
    expect(observations.diagnostics).toMatchObject([{ message: expect.stringMatching(/day first, as in ERT/) }]);
  });

  it('finds result files through the main config', async () => {
    const observations = await load({
      'case.ert': 'DEFINE <OUT> share\nINCLUDE in/more.ert -- c\nOBS_CONFIG in/obs\n',
      'in/more.ert': 'GEN_DATA D RESULT_FILE:<OUT>/d_<IENS>_<ITER>_%d REPORT_STEPS:1\n',
      'in/obs': 'GENERAL_OBSERVATION G { DATA = D; RESTART = 1; INDEX_LIST = 2, 0; OBS_FILE = v; };',
      'in/v': '10 1\n30 2\n',
    });
    const frame = await observations.mismatch(await openRuns([{ 'share/d_0_0_1': '11\n0\n34\n' }]));
    expect(frame.toRows()).toMatchObject([
      { OBSKEY: 'D@1', OBSINDEX: 0, MISMATCH: 1, MEASERROR: 1 },
      { OBSINDEX: 2, MISMATCH: 4, MEASERROR: 2 },
    ]);
  });
});

describe('the older forms', () => {
  const vectors = { TIME: [10, 20, 30], FOPR: [1, 12, 23], FOPRH: [0, 10, 20] };
  const obs = `HISTORY_OBSERVATION FOPR { SEGMENT S { START = 2; STOP = 9; ERROR = 3; ERROR_MODE = ABS; }; };
    ${summary('RESTART = 2; VALUE = 12; ERROR = 1;')} ${summary('DAYS = 10; VALUE = 1; ERROR = 1;')}`;

  it('take values and dates from the reference case', async () => {
    const frame = (
      await load({ 'case.ert': 'REFCASE ref/CASE\nOBS_CONFIG obs\n', obs, ...caseFiles(vectors, 'ref/CASE') })
    ).toFrame();
    expect(valuesOf(frame, 'DATE')).toEqual([10, 20, 30, 20, 10].map(day));
    expect(valuesOf(frame, 'OBSVALUE')).toEqual([0, 10, 20, 12, 1]);
    expect(valuesOf(frame, 'MEASERROR')).toEqual([0.1, 1, 3, 1, 1]);
  });

  it('take the simulated vector under REFCASE_SIMULATED', async () => {
    const config = 'REFCASE ref/CASE\nHISTORY_SOURCE REFCASE_SIMULATED\nOBS_CONFIG obs\n';
    const files = { 'case.ert': config, obs: 'HISTORY_OBSERVATION FOPR;', ...caseFiles(vectors, 'ref/CASE') };
    expect(await column('OBSVALUE', files)).toEqual([1, 12, 23]);
  });

  it.each([
    [[0, 0, 0], 3, /is 0 throughout/],
    [[NaN, 1, 2], 2, /no FOPRH at 1 of/],
  ])('say that %j is no whole history', async (FOPRH, size, message) => {
    const files = { 'case.ert': 'REFCASE CASE\nOBS_CONFIG obs\n', obs: 'HISTORY_OBSERVATION FOPR;' };
    expect(await load({ ...files, ...caseFiles({ ...vectors, FOPRH }) })).toMatchObject({
      size,
      diagnostics: [{ code: 'no-history', message: expect.stringMatching(message) }],
    });
  });

  it('take them from a finished realization where there is none', async () => {
    const ensemble = await openRuns([{ ...caseFiles({ ...vectors, TIME: [10] }), ...CRASHED }, caseFiles(vectors)]);
    const frame = await (await load({ obs })).misfit(ensemble);
    expect(valuesOf(frame, 'MISFIT')).toEqual([null, expect.closeTo(100 + 4 + 1)]);
    expect(codes(frame)).toContain('no-refcase');
  });

  it('take report steps from a time map', async () => {
    const files = (date) => ({
      'case.ert': 'TIME_MAP map\nOBS_CONFIG obs\n',
      map: '2020-01-01\n01/02/2020\n',
      obs: `GENERAL_OBSERVATION G { DATA = D; DATE = ${date}; VALUE = 1; ERROR = 1; };`,
    });
    expect(await column('OBSKEY', files('2020-02-01'))).toEqual(['D@1']);
    const skipped = await load(files('2020-02-02'));
    expect(skipped.size).toBe(0);
    expect(skipped.diagnostics[0].message).toMatch(/has no report step, so G is left out/);
    await expect(load(files('2020-02-02'), { strict: true })).rejects.toThrow(/has no report step/);
  });
});
