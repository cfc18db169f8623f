import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EnsembleSet, Observations, ScratchEnsemble } from '../../src/index.js';
import { reportHtml } from '../../src/plot.js';
import { parsePage, textsOf } from '../support/figures.js';
import { DATA, tempFolder, TERN, writeFiles } from '../support/folders.js';

const render = async (root, options) => parsePage(await reportHtml(await EnsembleSet.open('case', root), options));
const rowsOf = (table) => [...table.querySelectorAll('tbody tr')].map((row) => textsOf(row, 'td'));
const filesOf = (runs) =>
  Object.fromEntries(
    Object.entries(runs).flatMap(([run, files]) =>
      Object.entries(files).map(([name, text]) => [`realization-${run}/${name}`, text]),
    ),
  );
const failed = (stderr, step = 'FLOW', code = 1) => ({
  STATUS: `${step} : 10:00:00 .... 10:09:00   EXIT: ${code}/Process exited with status code ${code}\n`,
  [`${step}.stderr.0`]: stderr,
});
const succeeded = (end, parameters = 'A 1') => ({
  STATUS: `FLOW : 10:00:00 .... ${end}\n`,
  OK: '',
  'parameters.txt': parameters,
});

function ternCopy() {
  const root = tempFolder();
  cpSync(TERN, root, { recursive: true, filter: (path) => !/pred$|\.(EGRID|INIT|UNRST)$/.test(path) });
  return root;
}

describe('reportHtml', () => {
  it('groups failures by cause, the commonest first, and times only what succeeded', async () => {
    const runs = {
      '0/iter-0': failed('no licence'),
      '1/iter-0': failed('CASE-1: cut 12 times at 3.5 days'),
      '2/iter-0': failed('CASE-2: cut 9 times at 140 days'),
      '3/iter-0': failed('no licence', 'FLOW', 137),
      '4/iter-0': succeeded('10:00:10'),
      '5/iter-0': succeeded('10:00:20'),
      '6/iter-0': succeeded('10:02:00'),
      '7/iter-0': { STATUS: 'FLOW : 10:00:00 .... ' },
    };
    const page = await render(tempFolder(filesOf(runs)));
    expect(textsOf(page, '#verdict span')[0]).toBe(
      '3 of 8 runs succeeded. 4 failed (iter-0, realizations 0-3). 1 not finished',
    );
    expect(textsOf(page, '.reason + p')).toEqual([
      'iter-0, realizations 1-2',
      'iter-0, realization 0',
      'iter-0, realization 3',
    ]);
    expect(textsOf(page, '.cause pre')[0]).toBe('CASE-1: cut 12 times at 3.5 days');
    expect(rowsOf(page.querySelector('#steps table'))).toEqual([
      ['1', 'FLOW', '3', '10 s', '20 s', '2 min 00 s', 'iter-0, realization 6', '100%'],
    ]);
    expect(textsOf(page, '#vectors p')).toEqual(['Nothing to show: no realization has summary data.']);
  });

  it('puts the parameter that moved most first', async () => {
    const runs = [0, 1, 2].flatMap((n) => [
      [`${n}/iter-0`, succeeded('10:00:01', `SAME ${n}\nMOVED ${10 * n}\nFIXED 7`)],
      [`${n}/iter-1`, succeeded('10:00:01', `SAME ${n}\nMOVED ${25 + 5 * n}\nFIXED 7`)],
    ]);
    const page = await render(tempFolder(filesOf(Object.fromEntries(runs))));
    expect([...page.querySelectorAll('#parameters table')].map(rowsOf)).toEqual([
      [
        ['MOVED', '10 ± 10', '30 ± 5', '2', '0.5'],
        ['SAME', '1 ± 1', '1 ± 1', '0', '1'],
      ],
      [['FIXED', '7']],
    ]);
  });

  it('sums the misfit over the keys, and ranks no realization that lacks a value', async () => {
    const files = [[1, 1], [3, 5], [2, 1], [1]].map(([a, b], n) => [
      `${n}/iter-0`,
      { 'a.txt': `${a}`, ...(b && { 'b.txt': `${b}` }) },
    ]);
    const observations = new Observations({
      scalar: [
        { key: 'a.txt', value: 1, error: 1 },
        { key: 'b.txt', value: 1, error: 2 },
      ],
    });
    const page = await render(tempFolder(filesOf(Object.fromEntries(files))), { observations });
    expect([...page.querySelectorAll('#misfit table')].map(rowsOf)).toEqual([
      [['iter-0', '1', '0.5', '0 (0)', '1 (8)', '3']],
      [
        ['a.txt', '1', '0.5'],
        ['b.txt', '1', '0'],
      ],
    ]);
  });

  it('tells of a run that succeeded and left no summary, and lists the warnings', async () => {
    const root = ternCopy();
    rmSync(join(root, 'realization-2/iter-1/eclipse'), { recursive: true });
    const page = await render(root);
    expect(textsOf(page, '#failures > p')).toEqual([
      'Succeeded, but the summary is missing or ends early: iter-1, realization 2',
    ]);
    expect(textsOf(page, '#warnings td:first-child')).toEqual([
      'iter-0, realization 5',
      'iter-0, realization 6',
      'iter-1, realization 2',
    ]);
  });

  it('gives a one-by-one design tornadoes', async () => {
    const root = ternCopy();
    for (let n = 0; n < 8; n++) {
      writeFiles(root, {
        [`realization-${n}/iter-1/parameters.txt`]:
          n < 4 ? 'SENSNAME rms_seed\nSENSCASE p10_p90' : `SENSNAME owc\nSENSCASE c${n % 2}`,
      });
    }
    const page = await render(`${root}/realization-*/iter-1`);
    expect(textsOf(page, '#correlations text')).toEqual(
      expect.arrayContaining(['owc', 'change from the reference (SM3)']),
    );
  });

  it('keeps names and logs as text', async () => {
    const name = '"><img/src=x>&amp;';
    const root = ternCopy();
    for (let n = 0; n < 8; n++)
      writeFiles(root, { [`realization-${n}/iter-0/parameters.txt`]: `X${name} ${n}\nT <a${n % 2}>\n<i> <u>` });
    writeFiles(root, filesOf({ '8/iter-0': failed('\x1b[31m</pre><script>a()</script>\x07\u202e', '<img>') }));
    const ensemble = await ScratchEnsemble.open(name, `${root}/realization-*/iter-0`);
    const observations = new Observations({
      scalar: [
        { key: '<img>', value: 1, error: 1 },
        { key: 'npv.txt', value: 1, error: 1 },
      ],
    });
    const page = parsePage(await reportHtml(ensemble, { title: name, observations }));
    expect(page.querySelectorAll('img, main script, u, a0, a1')).toHaveLength(0);
    expect(textsOf(page, 'h1')).toEqual([name]);
    expect(textsOf(page, '.cause pre')).toContain('</pre><script>a()</script>\ufffd\ufffd');
    expect(textsOf(page, '#correlations text')).toContain(`X${name}`);
    expect(textsOf(page, '#parameters text')).toEqual(expect.arrayContaining([`X${name}`, '<a0>']));
  });

  it('fails for a vector that was asked for and is not there, and under strict', async () => {
    await expect(render(TERN, { columnKeys: 'FOTP' })).rejects.toThrow(/Nearest: .*FOPT/);
    await expect(render(TERN, { strict: true })).rejects.toThrow(/realization 6/);
  });
});

describe('fmu-frames report', () => {
  const run = (...args) =>
    spawnSync(process.execPath, [join(DATA, '../../dist/bin/fmu-frames.js'), 'report', TERN, ...args], {
      encoding: 'utf8',
    });

  it('writes the page, with the observations of a file', () => {
    const output = join(tempFolder(), 'qc.html');
    expect(run('-o', output, '-k', 'FPR', '-O', join(DATA, 'tern-observations.yml')).status).toBe(0);
    const page = parsePage(readFileSync(output, 'utf8'));
    expect(textsOf(page, '#vectors svg > title')).toEqual(['FPR, pressure']);
    expect(textsOf(page, '#vectors .key')).toContain('observed');
  }, 60_000);

  it('refuses another extension', () => {
    expect(run('-o', join(tempFolder(), 'qc.pdf'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('qc.html'),
    });
  });
});
