import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fmuFrames } from '../support/command.js';
import { parsePage, textsOf } from '../support/figures.js';
import { DATA, tempFolder, TERN } from '../support/folders.js';

const AUK = join(DATA, 'auk/auk.ert');

it.each([
  [TERN, '-i 1 -M iter-0 -k FOPT -l 3', 'Difference in FOPT, oil production total'],
  [TERN, '-i 1 -M iter-0 -k FOPT -p KVKH', 'FOPT at 2024-07-01 against ROCK:KVKH'],
  [AUK, '-D OE=FOPT+FGPT/1000 -k OE -t 2022-01-01', 'OE at 2022-01-01'],
  [AUK, '-C correlation -k FOPT -m 2 -T Drivers', 'Drivers'],
  [TERN, '-i 0 -r 0 -k PORO -j 1', 'PORO'],
  [AUK, '-f share/results/maps/top--depth.gri -s std', 'top--depth'],
  [AUK, '-u OP_2 -t 2022-01-01', 'PRESSURE in OP_2 at 2022-01-01'],
])('plot %# draws what its flags suggest', (source, flags, title) => {
  const { stdout, stderr } = fmuFrames(['plot', source, ...flags.split(' ')]);
  expect(textsOf(parsePage(stdout), 'title'), stderr).toEqual([title]);
});

it("writes a file of a given size, and does not warn of SOURCE's observations of other things", () => {
  const output = join(tempFolder(), 'rate.svg');
  expect(fmuFrames(['plot', AUK, '-k', 'FOPR', '-Z', '500x200', '-S', '-o', output]).status).toBe(0);
  expect(readFileSync(output, 'utf8')).toMatch(/^<svg [^>]*width="500"/);
});

it.each([
  ['-k FOPR -m 3', /no use for --top. It is for -C tornado, correlation/],
  ['-C rft', /Name the well with -u/],
  ['-k FOPR -o chart.png', /chart\.svg/],
])('refuses %s', (flags, message) => {
  expect(fmuFrames(['plot', AUK, ...flags.split(' ')])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
