import { defineConfig } from 'tsdown';

const library = { index: 'src/index.ts', eclipse: 'src/eclipse.ts', plot: 'src/plot.ts' };
const common = {
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  report: false,
  checks: { pluginTimings: false },
};

export default defineConfig([
  { ...common, format: 'esm', entry: library, dts: true },
  { ...common, format: 'cjs', entry: library, dts: true, outDir: 'dist/cjs' },
  // The command has a bundle of its own, so that it starts from few files.
  { ...common, format: 'esm', entry: { 'fmu-frames': 'src/cli/bin.ts' }, dts: false, outDir: 'dist/bin' },
]);
