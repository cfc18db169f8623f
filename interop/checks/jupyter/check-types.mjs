// Usage: check-types.mjs TSLAB_MODULES FILE
// Type-checks FILE and the declarations of fmu-frames with the TypeScript that tslab has.
import { createRequire } from 'node:module';

const [modules, file] = process.argv.slice(2);
const ts = createRequire(import.meta.url)(`${modules}/@tslab/typescript-for-tslab`);

const program = ts.createProgram([file], {
  strict: true,
  target: ts.ScriptTarget.ES2020,
  moduleResolution: ts.ModuleResolutionKind.NodeJs,
  typeRoots: [`${modules}/@types`],
  types: ['node'],
});
const ours = program
  .getSourceFiles()
  .filter(({ fileName }) => fileName === file || fileName.includes('node_modules/fmu-frames/'));
const errors = ours.flatMap((source) => [
  ...program.getSyntacticDiagnostics(source),
  ...program.getSemanticDiagnostics(source),
]);
if (errors.length || !ours.some(({ fileName }) => fileName.endsWith('/index.d.cts'))) {
  console.error(ts.formatDiagnostics(errors, ts.createCompilerHost({})) || 'The declarations were not found.');
  process.exit(1);
}
console.log(`ok  TypeScript ${ts.version} accepts our ${ours.length - 1} declaration files`);
