import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { EnsembleSet, Frame } from '../../src/index.js';
import { fmuFrames } from '../support/command.js';
import { tempFolder } from '../support/folders.js';
import { summaryFiles } from '../support/summary-cases.js';

/** A case with FOPT 100, 200 and 300 in iter-0, and ten times that in iter-1. */
function smallCase() {
  const files = {};
  for (const [real, name] of ['rms_seed', 'owc', 'rms_seed'].entries()) {
    for (const iteration of [0, 1]) {
      const total = 100 * (real + 1) * 10 ** iteration;
      const own = {
        ...summaryFiles({ times: [0, 366], vectors: { FOPT: [0, total], FWPT: [0, 5000 - total] } }),
        'parameters.txt': `SENSNAME ${name}\nROCK:KVKH ${real + iteration}\n`,
      };
      for (const path in own) files[`realization-${real}/iter-${iteration}/${path}`] = own[path];
    }
  }
  return tempFolder(files);
}

function columnOf(name, ...words) {
  const { stdout, stderr } = fmuFrames([...words, '-F', 'json']);
  expect(stderr).toBe('');
  return JSON.parse(stdout).map((row) => row[name]);
}

/** The flags that a command takes from these words, or the message with which it refuses them. */
function parse(name, words) {
  const command = createProgram().commands.find((one) => one.name() === name);
  try {
    command.configureOutput({ outputError: () => {} }).parseOptions(words);
    return command.opts();
  } catch (error) {
    return error.message;
  }
}

describe('a flag that is given twice', () => {
  test.each(createProgram().commands.map((command) => [command.name(), command]))(
    'adds up or is refused, for each option of %s',
    (name, { options }) => {
      for (const option of options.filter(({ required, optional }) => required || optional)) {
        const [first, second] = option.argChoices ?? ['11', '22'];
        const result = parse(name, [option.short, first, option.long, second]);
        if (typeof result === 'string')
          expect(result).toContain(`"${option.long} ${first}" and "${option.long} ${second}"`);
        else expect(result[option.attributeName()].map(String), option.long).toEqual([first, second]);
      }
    },
  );

  test('may say the same again, but not the opposite', () => {
    expect(parse('smry', ['-t', 'last', '-t', 'last', '-Q', '-Q'])).toMatchObject({ timeIndex: 'last', quiet: true });
    expect(parse('smry', ['-x', '-X'])).toContain('only one of "--extrapolate" and "--no-extrapolate"');
  });

  test.each([
    [['-t', 'last', '-t', 'first'], 'smry takes only one of'],
    [['-K', 'FOPT=rate', '-K', 'FOPT=total'], '--kind gives FOPT two values'],
  ])('is bad usage in %j', (words, message) => {
    expect(fmuFrames(['smry', smallCase(), ...words])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  test('adds realizations, and responses', () => {
    const root = smallCase();
    expect(columnOf('REAL', 'params', root, '-i', '0', '-r', '0', '-r', '2')).toEqual([0, 2]);
    const words = ['representative', root, '-i', '0', '-s', 'p50'];
    const both = [expect.stringContaining('FOPT'), expect.stringContaining('FWPT')];
    expect(columnOf('RESPONSE', ...words, '-k', 'FOPT', '-k', 'FWPT')).toEqual(both);
    expect(columnOf('RESPONSE', ...words, '-k', 'FOPT,FWPT')).toEqual(both);
  });
});

describe('--select', () => {
  const SEED = "SENSNAME == 'rms_seed'";

  test('is on every command', () => {
    const lacking = createProgram().commands.filter(({ options }) => !options.some(({ long }) => long === '--select'));
    expect(lacking.map((command) => command.name())).toEqual([]);
  });

  test.each([
    [
      ['-J', SEED],
      [100, 300, 1000, 3000],
    ],
    [
      ['-J', 'KVKH >= 2'],
      [300, 2000, 3000],
    ],
    [
      ['-J', SEED, '-J', 'ROCK:KVKH > 0'],
      [300, 1000, 3000],
    ],
    [
      ['-J', 'KVKH >= 2', '-M', 'iter-0'],
      [1800, 2700],
    ],
  ])('%j keeps the realizations whose own parameters fit', (words, totals) => {
    expect(columnOf('FOPT', 'smry', smallCase(), '-k', 'FOPT', '-t', 'last', ...words)).toEqual(totals);
  });

  test('chooses for csv-export2', () => {
    const root = smallCase();
    const [list, output] = [join(root, 'runpaths'), join(root, 'out.csv')];
    writeFileSync(list, [0, 1].map((real) => `00${real} ${root}/realization-${real}/iter-0 CASE 000\n`).join(''));
    expect(fmuFrames(['csv-export2', list, output, 'last', 'FOPT', '-J', "SENSNAME == 'owc'", '-Q']).stderr).toBe('');
    return expect(Frame.read(output).then((frame) => frame.unique('FOPT'))).resolves.toEqual([200]);
  });

  test.each([
    ["SENSNAME == 'none'", 1, 'No realization fits'],
    ['KVHK > 1', 1, 'has no column "KVHK"'],
    ['SENSNAME', 2, 'not true or false'],
  ])('%s is an error', (expression, status, message) => {
    const result = fmuFrames(['params', smallCase(), '--select', expression]);
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('is filter with an expression in a script, which names a realization that lacks a parameter', async () => {
    const root = smallCase();
    writeFileSync(join(root, 'realization-2/iter-0/parameters.txt'), 'SENSNAME rms_seed\n');
    const ens = (await EnsembleSet.open('case', root)).ensemble('iter-0');
    const expression = `${SEED} && KVKH < 5`;
    expect(() => ens.filter('parameters', { expression, strict: true })).toThrow(/realization 2.*no values for/);
    expect(ens.filter('parameters', { expression }).getRealIndices()).toEqual([0]);
  });
});

describe('advice names only what the command has', () => {
  const TOO_MANY = ['-L', 'dates=10'];

  test('smry gives its flags, and csv-export2 does not', () => {
    const root = smallCase();
    const list = join(root, 'runpaths');
    writeFileSync(list, `000 ${root}/realization-0/iter-0 CASE 000\n`);
    const advice = (...words) => /Use a coarser[^.]*/.exec(fmuFrames([...words, ...TOO_MANY]).stderr)?.[0];
    expect(advice('smry', root, '-t', 'daily')).toBe('Use a coarser time index, or --start-date and --end-date');
    expect(advice('csv-export2', list, join(root, 'out.csv'), 'daily', 'FOPT')).toBe('Use a coarser time index');
  });
});
