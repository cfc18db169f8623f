import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openCase } from '../../src/eclipse.js';
import { EnsembleSet, ScratchEnsemble } from '../../src/index.js';
import { fmuFrames } from '../support/command.js';
import { encodeArrays } from '../support/eclipse-writer.js';
import { tempFolder, TERN } from '../support/folders.js';
import { AUK, aukExpected, rftFile, rftRecord } from '../support/rft-cases.js';

const read = async (bytes, options = {}, name = 'CASE.RFT') =>
  (await openCase(join(tempFolder({ [name]: bytes }), name))).getRft(options);
const column = (frame, name) => frame.toRows().map((row) => row[name]);
const codes = (list) => list.map(({ code }) => code);
const layers = (count) => Array.from({ length: count }, (_, n) => [1, 2, n + 1]);
const PLAIN = { cells: layers(2), DEPTH: [1005, 1015], PRESSURE: [200, 201], SWAT: [0.25, 0.5] };

describe('getRft', () => {
  it('gives what resfo reads from Auk', async () => {
    const frame = await (await EnsembleSet.open('auk', AUK)).getRft();
    const expected = aukExpected('rft');
    expect(frame.numRows).toBe(expected.length);
    expect(column(frame, 'DATE')).toEqual(expected.map(({ DATE }) => new Date(DATE)));
    for (const name of ['REAL', 'WELL', 'CONIPOS', 'CONJPOS', 'CONKPOS', 'DEPTH', 'PRESSURE', 'SWAT'])
      expect([...frame.column(name)]).toEqual(expected.map((row) => row[name]));
    expect([frame.meta('PRESSURE').unit, frame.meta('DEPTH').unit, frame.diagnostics]).toEqual(['BARSA', 'METRES', []]);
  });

  it('chooses wells and days, and names those that are not there', async () => {
    const ens = await ScratchEnsemble.open('auk', `${AUK}/realization-*/iter-0`);
    const count = aukExpected('rft').filter(({ WELL, DATE }) => /OP_[12]/.test(WELL) && DATE === '2022-01-01').length;
    const frame = await ens.getRft({ wells: ['OP_[12]', 'WI_1'], dates: new Date('2022-01-01') });
    expect([frame.numRows, codes(frame.diagnostics)]).toEqual([count, ['unknown-key']]);
    await expect(ens.getRft({ wells: 'OP1' })).rejects.toThrow(/"OP1".*Nearest: OP_1/);
    await expect(ens.getRft({ wells: 'OP_4', dates: '2020-07-01' })).rejects.toThrow(/only at 2022-01-01/);
    await expect(ens.getRft({ dates: 'July' })).rejects.toMatchObject({ code: 'bad-date' });
    await expect((await EnsembleSet.open('tern', TERN)).getRft()).rejects.toThrow(/no realization has RFT data/);
  });

  it('keeps a record of flow alone, and tells arrays by name, not by length', async () => {
    const eight = Array.from({ length: 8 }, (_, n) => n + 1);
    const records = [PLAIN, { well: 'P', kinds: ' P', cells: layers(8), CONPRES: eight, WELLPLT: eight }];
    for (const [name, formatted] of [
      ['CASE.RFT', false],
      ['CASE.FRFT', true],
    ]) {
      const frame = await read(rftFile(records, { formatted }), {}, name);
      expect(column(frame, 'PRESSURE')).toEqual([200, 201, ...eight.map(() => null)]);
      expect(column(frame, 'CONPRES')).toEqual([null, null, ...eight]);
      expect([frame.columns.includes('WELLPLT'), frame.diagnostics]).toEqual([false, []]);
    }
  });

  it('reads the connections and the segments of a multisegment well', async () => {
    const bytes = rftFile([
      {
        kinds: 'PS',
        model: 'MULTISEG',
        cells: layers(1),
        CONPRES: [190],
        CONLENST: [10],
        CONLENEN: [30],
        SEGPRES: [180, 185],
        BRNST: Int32Array.of(1),
      },
    ]);
    const [row] = (await read(bytes)).toRows();
    expect([row.CONMD, row.BRNST, row.SEGPRES]).toEqual([20, undefined, undefined]);
    const segments = await read(bytes, { segments: true });
    expect([column(segments, 'SEGIDX'), column(segments, 'SEGPRES')]).toEqual([
      [1, 2],
      [180, 185],
    ]);
    await expect(read(rftFile([PLAIN]), { segments: true })).rejects.toThrow(/no segments/);
  });

  it('notes pressures of 0 and repeated days, and passes over a record without connections', async () => {
    const again = { ...PLAIN, days: 182.5, PRESSURE: [0, 7], hosts: ['', 'LOCAL'] };
    const frame = await read(rftFile([PLAIN, { cells: [], well: 'SHUT' }, again]), { strict: true });
    expect(column(frame, 'PRESSURE')).toEqual([200, 201, null, 7]);
    expect(column(frame, 'TIME')).toEqual([182, 182, 182.5, 182.5]);
    expect(column(frame, 'HOSTGRID')).toEqual([null, null, null, 'LOCAL']);
    expect(codes(frame.notes)).toEqual(['zero-pressure', 'repeated-date']);
  });

  it('refuses to put bars and psi in one column', async () => {
    const bytes = rftFile([PLAIN, { ...PLAIN, well: 'X', pressureUnit: 'PSIA' }]);
    await expect(read(bytes)).rejects.toMatchObject({ code: 'unit-mismatch' });
  });

  it('says so wherever a file is cut inside a record', async () => {
    const second = rftRecord({ ...PLAIN, well: 'X' });
    const [first, whole] = [rftFile([PLAIN]), encodeArrays([...rftRecord(PLAIN), ...second])];
    const ends = second.slice(0, -1).map((_, n) => first.length + encodeArrays(second.slice(0, n + 1)).length);
    for (const end of ends.flatMap((at) => [at - 5, at, at + 9])) {
      const frame = await read(whole.subarray(0, end));
      expect(codes(frame.diagnostics)).toEqual(['truncated']);
      expect([
        [200, 201],
        [200, 201, 200, 201],
      ]).toContainEqual(column(frame, 'PRESSURE'));
    }
    await expect(read(first.subarray(0, 300))).rejects.toMatchObject({ code: 'truncated' });
    await expect(read(Buffer.alloc(0))).rejects.toMatchObject({ code: 'truncated' });
  });

  it.each([
    [{ date: [31, 2, 2020] }, /day 31, month 2/],
    [{ PRESSURE: [1, 2, 3] }, /3 values of PRESSURE for 2 connections/],
    [{ well: '' }, /names no well/],
  ])('stops at a damaged record: %j', async (fault, message) => {
    const frame = await read(rftFile([PLAIN, { ...PLAIN, ...fault }, PLAIN]));
    expect([frame.numRows, frame.diagnostics[0].message]).toEqual([2, expect.stringMatching(message)]);
  });

  it('is a command', () => {
    const lines = fmuFrames(['rft', AUK, '-k', 'OP_4', '-d', '2022-01-01']).stdout.trim().split('\n');
    expect(lines[0]).toMatch(/^ENSEMBLE,REAL,DATE,WELL,CONIPOS,CONJPOS,CONKPOS,DEPTH,PRESSURE/);
    expect(lines.length - 1).toBe(aukExpected('rft').filter(({ WELL }) => WELL === 'OP_4').length);
  });
});
