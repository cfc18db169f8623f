#!/usr/bin/env node
// Usage: oil_in_place.mjs OUTPUT
// Writes a GEN_DATA response: the oil in place in each layer, in million Sm3, one number per line.
import { readFileSync, writeFileSync } from 'node:fs';
import { argv } from 'node:process';

const AREA = 1000 * 1000;
const LAYER_TOPS = [2000, 2010, 2020];
const THICKNESS = 10;
const OIL_SATURATION = 0.8;
const VOLUME_FACTOR = 1.2;

const lines = readFileSync('parameters.txt', 'utf8').trim().split('\n');
const parameters = new Map(lines.map((line) => line.split(' ')));
const porosity = Number(parameters.get('ROCK:PORO'));
const contact = Number(parameters.get('FLUID:OWC'));

const volumes = LAYER_TOPS.map((top) => {
  const column = Math.min(THICKNESS, Math.max(0, contact - top));
  return (AREA * column * porosity * OIL_SATURATION) / VOLUME_FACTOR / 1e6;
});
writeFileSync(argv[2], volumes.map((volume) => `${volume.toFixed(5)}\n`).join(''));
