import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { Observations, setLogger } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';

const smry = [
  {
    key: 'BPR:1,2,3',
    comment: 'two\nlines',
    observations: [
      { date: '2020-01-02', value: 1e-7, error: 0.1 + 0.2, name: 'no' },
      { date: '2020-01-02T06:00:00.250', value: -1e21, error: 2, comment: 'a: "b" # \u0085' },
    ],
  },
];
const points = (...indices) => indices.map((index) => ({ index, value: index + 0.5, error: index + 1 }));
const general = [
  { key: 'RFT', reportStep: 2, observations: points(0, 4, 3, 3) },
  { key: 'MAP', reportStep: 0, observations: points(0) },
];
const others = {
  smryh: [
    { key: 'FOPT', histvec: 'FOPTH', time_index: ['2020-01-01', '2021-01-01'], error: 3 },
    { key: 'FOPR', histvec: 'FOPRH', time_index: 'yearly' },
  ],
  txt: [{ localpath: 'a b.txt', key: '007', value: 1, label: '2020-01-01' }],
  scalar: [{ key: 'npv.txt', value: 0, error: 0 }],
};
const rows = (observations) => observations.toFrame().toRows();

function logged() {
  const seen = [];
  setLogger((message) => seen.push(message));
  onTestFinished(() => setLogger(null));
  return () => seen.join('\n');
}

describe('writing YAML', () => {
  it('gives back every field', async () => {
    const source = { smry, general: [{ ...general[0], localpath: 'rft_%d' }], ...others };
    const [observations, file] = [new Observations(source), join(tempFolder(), 'new/obs')];
    expect(parse(await observations.toYaml({ strict: true }))).toEqual(source);
    await observations.toDisk(file);
    expect(rows(await Observations.load(file))).toEqual(rows(observations));
  });

  it("spells numbers, dates and text as Python's YAML 1.1 needs them", async () => {
    const yaml = await new Observations({
      smry,
      smryh: [{ key: 'A', histvec: 'B', time_index: '2020-01-01' }],
    }).toYaml();
    expect(yaml).toContain('time_index: "2020-01-01"');
    expect(yaml).toContain('{ date: 2020-01-02, value: 1.0e-7, error: 0.30000000000000004, name: "no" }');
  });

  it('names what still needs a reference case', async () => {
    const observations = await Observations.load(join(tempFolder({ obs: 'HISTORY_OBSERVATION FOPR;' }), 'obs'));
    await expect(observations.toYaml({ strict: true })).rejects.toThrow(/FOPR is left out.*refcase/);
  });
});

describe("writing ERT's config", () => {
  it('reads back the same, with indices in any order and any file name', async () => {
    const [observations, file] = [new Observations({ smry, general }), join(tempFolder(), '--my obs;.txt')];
    await observations.toDisk(file, { format: 'ert', strict: true });
    // Those without a name get ERT's.
    const named = rows(observations).map((row) => ({ ...row, OBSNAME: row.OBSNAME ?? expect.any(String) }));
    expect(rows(await Observations.load(file, { strict: true }))).toEqual(named);
  });

  it('names all that it cannot hold', async () => {
    const point = { date: '2020-01-02', value: 1, error: 2 };
    const odd = [
      { key: 'WOPR:A B', observations: [point] },
      { key: 'FOPR', observations: [{ ...point, error: null }] },
      { key: 'FOPT', observations: [{ ...point, name: 'a;b', label: 'L' }] },
    ];
    const log = logged();
    const source = { smry: odd, general: [{ key: 'D', localpath: 'd.txt', observations: points(0, 1) }], ...others };
    expect(await new Observations(source).toErt2Observations()).toBe(
      '-- L\nSUMMARY_OBSERVATION { KEY = FOPT; DATE = 2020-01-02; VALUE = 1; ERROR = 2; };\n' +
        'GENERAL_OBSERVATION { DATA = D; RESTART = 0; VALUE = 0.5; ERROR = 1; };\n',
    );
    for (const part of [
      'WOPR:A B',
      'error above 0',
      '"a;b"',
      'no labels',
      'index 1',
      'd.txt',
      'FOPT, FOPR',
      '007',
      'npv.txt',
    ])
      expect(log()).toContain(part);
  });

  it('writes nothing under strict if anything would be lost', async () => {
    const folder = tempFolder();
    const saving = new Observations({ general, ...others }).toDisk(join(folder, 'o'), { format: 'ert', strict: true });
    await expect(saving).rejects.toThrow(/left out/);
    expect(readdirSync(folder)).toEqual([]);
  });
});
