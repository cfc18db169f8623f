// Bundles the report's script, src/report/browser, with uPlot, and offers it as text: the module `virtual:page-script`.
// The build and the tests both use this plugin.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const NAME = 'virtual:page-script';
const ID = '\0page-script';
const ENTRY = fileURLToPath(new URL('src/report/browser/main.ts', import.meta.url));

const readUplot = (path) => readFile(createRequire(import.meta.url).resolve(`uplot/${path}`), 'utf8');

async function bundle() {
  const { Rolldown } = await import('tsdown');
  const { output } = await Rolldown.build({
    input: ENTRY,
    platform: 'browser',
    transform: { target: 'es2022' },
    write: false,
    output: { format: 'iife', minify: true },
  });
  const script = `/*! This script includes uPlot.\n\n${await readUplot('LICENSE')}*/\n${output[0].code}`;
  if (/<\/script|<!--/i.test(script)) throw new Error('The page script holds text that would end its script element.');
  const style = await readUplot('dist/uPlot.min.css');
  // A browser reads CR LF as LF, and the script would then not match the hash in the page's security policy.
  return `export const SCRIPT = ${JSON.stringify(script.replaceAll('\r\n', '\n'))};
export const UPLOT_STYLE = ${JSON.stringify(style)};`;
}

export function pageScript() {
  let code;
  return {
    name: 'page-script',
    resolveId: (name) => (name === NAME ? ID : null),
    load(id) {
      if (id !== ID) return null;
      code ??= bundle();
      return code;
    },
  };
}
