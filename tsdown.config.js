import { defineConfig } from 'tsdown';
import { pageScript } from './page-script.plugin.js';

const library = { index: 'src/index.ts', eclipse: 'src/eclipse.ts', plot: 'src/plot.ts' };
const commands = { 'fmu-frames': 'src/cli/bin.ts', 'fmu-frames-csv-export2': 'src/cli/bin-csv-export2.ts' };
// Opening a module costs more than parsing it, so all that is loaded at the start, other than for plots, is one chunk.
const core = {
  name: 'core',
  tags: ['$initial'],
  test: (id) => !/\.d\.[cm]?ts$|src[\\/](report|plot\.ts|cli[\\/]bin)/.test(id),
};
const common = {
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  report: false,
  plugins: [pageScript()],
  checks: { pluginTimings: false, ineffectiveDynamicImport: false },
  outputOptions: { codeSplitting: { groups: [core] } },
};

export default defineConfig([
  { ...common, format: 'esm', entry: library, dts: true },
  { ...common, format: 'cjs', entry: library, dts: true, outDir: 'dist/cjs' },
  // The command has a bundle of its own, so that it starts from few files.
  { ...common, format: 'esm', entry: commands, dts: false, outDir: 'dist/bin' },
]);
