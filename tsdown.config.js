import { defineConfig } from 'tsdown';
import { notices } from './notices.plugin.js';
import { pageScript } from './page-script.plugin.js';

const library = { index: 'src/index.ts', eclipse: 'src/eclipse.ts', plot: 'src/plot.ts' };
const commands = { 'fmu-frames': 'src/cli/bin.ts', 'fmu-frames-csv-export2': 'src/cli/bin-csv-export2.ts' };

/** Whether a module is loaded at the start of a script or a command, and not only by plots or at its first use. */
function isLoadedAtStart(id, modules, seen = new Set()) {
  if (/src[\\/](index\.ts|cli[\\/]bin\.ts)$/.test(id)) return true;
  seen.add(id);
  const info = modules.getModuleInfo(id);
  // The bundler's own runtime has no record, and every CommonJS chunk needs it.
  if (!info) return true;
  return info.importers.some((other) => !seen.has(other) && isLoadedAtStart(other, modules, seen));
}

// Opening a module costs more than parsing it, so all that is loaded at the start is one chunk.
const core = {
  name: (id, modules) => (isLoadedAtStart(id, modules) ? 'core' : null),
  test: (id) => !/\.d\.[cm]?ts$|src[\\/]cli[\\/]bin/.test(id),
};
// Finding the many small files of these takes longer than running them, and CommonJS cannot require those that are ESM only.
// Plain 'apache-arrow' stays outside, since `toArrow` must give a table of the caller's own copy.
const bundled = [
  /^(date-fns|@date-fns\/utc|apache-arrow)\//,
  /^(@observablehq\/plot|csv-parse|fast-glob|flatbuffers|hyparquet|hyparquet-writer|p-limit|p-map)(\/|$)/,
];
const common = {
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  report: false,
  deps: { alwaysBundle: bundled, onlyBundle: false },
  plugins: [pageScript(), notices()],
  checks: { pluginTimings: false, ineffectiveDynamicImport: false },
  // Comments would be parsed at every start. The declarations keep theirs.
  outputOptions: { codeSplitting: { groups: [core] }, comments: { jsdoc: false } },
};

export default defineConfig([
  { ...common, format: 'esm', entry: library, dts: true },
  { ...common, format: 'cjs', entry: library, dts: true, outDir: 'dist/cjs' },
  // The command has a bundle of its own, so that it starts from few files.
  { ...common, format: 'esm', entry: commands, dts: false, outDir: 'dist/bin' },
]);
