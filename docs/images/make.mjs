// Draws the images of the README and the docs. From the project's root, after a build: node docs/images/make.mjs
import { writeFile } from 'node:fs/promises';
import { EnsembleSet } from 'fmu-frames';
import { fanChart, layerMap, rftChart } from 'fmu-frames/plot';

const set = await EnsembleSet.open('Tern', 'test/data/tern');
const auk = await EnsembleSet.open('Auk', 'test/data/auk');
const images = {
  'rft-chart.svg': await rftChart(auk, 'OP_2', { observations: 'test/data/auk/auk.ert', height: 340 }),
  'fan-chart.svg': await fanChart(set, 'FPR', {
    title: 'Field pressure in Tern, prior against posterior',
    observations: 'test/data/tern-observations.yml',
  }),
  'layer-map.svg': await layerMap(set.ensemble('iter-0'), 'SOIL', { date: '2023-01-01', width: 480, height: 440 }),
};
for (const [name, svg] of Object.entries(images)) await writeFile(new URL(name, import.meta.url), `${svg}\n`);
