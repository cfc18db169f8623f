// Gathers the licences of all that the archive holds: Node, the dependencies, and the packages that the build inlines.
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Inlined with no trace in dist: uPlot is minified into the report's script, and Rolldown adds its own helpers. */
const ALSO_INLINED = ['uplot', 'rolldown'];
const LICENCE_FILE = /^(licen[cs]e|unlicense|copying|notice|third-party-licen[cs]e)/i;

const readText = (path) => readFileSync(path, 'utf8');

/** Node's licence file, which also has those of V8, OpenSSL and its other parts. */
function describeNode() {
  const prefix = dirname(dirname(realpathSync(process.execPath)));
  const places = ['LICENSE', 'share/doc/node/LICENSE', 'share/doc/nodejs/LICENSE', 'share/licenses/nodejs/LICENSE'];
  const path = places.map((place) => join(prefix, place)).find(existsSync);
  if (!path) throw new Error(`Node's licence is not in ${prefix}, as any of ${places.join(', ')}.`);
  return { title: `Node.js ${process.versions.node} (MIT, and the licences of its parts)`, text: readText(path) };
}

export function describePackage(folder) {
  const { name, version, license, author, repository } = JSON.parse(readText(join(folder, 'package.json')));
  const files = readdirSync(folder, { withFileTypes: true }).filter(
    (one) => one.isFile() && LICENCE_FILE.test(one.name),
  );
  if (!files.length && !license) throw new Error(`${name} states no licence.`);
  const origin = [author?.name ?? author, repository?.url ?? repository].filter(Boolean).join(', ');
  const text = files.length
    ? files.map((file) => readText(join(folder, file.name))).join('\n')
    : `It has no licence file. Its package.json gives the licence as ${license}. From: ${origin}`;
  return { title: `${name} ${version} (${license ?? 'see its text'})`, text };
}

/** The folders of the packages in a node_modules, at any depth. */
function findInstalled(modules) {
  if (!existsSync(modules)) return [];
  return readdirSync(modules).flatMap((name) => {
    const folder = join(modules, name);
    if (name.startsWith('@')) return findInstalled(folder);
    return existsSync(join(folder, 'package.json')) ? [folder, ...findInstalled(join(folder, 'node_modules'))] : [];
  });
}

/** The names of the packages with code in dist. The build heads each module with its path. */
function findInlined(dist) {
  const names = new Set(ALSO_INLINED);
  for (const file of readdirSync(dist, { recursive: true }).filter((name) => /\.c?js$/.test(name))) {
    const heads = readText(join(dist, file)).matchAll(/^\/\/#region .*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm);
    for (const [, name] of heads) names.add(name);
  }
  return [...names];
}

/** Writes THIRD-PARTY-LICENSES in the archive's folder, `root`. */
export function writeLicences(root, project) {
  const inlined = findInlined(join(root, 'dist')).map((name) => join(project, 'node_modules', name));
  const packages = [...inlined, ...findInstalled(join(root, 'node_modules'))].map(describePackage);
  const texts = new Map([describeNode(), ...packages].map(({ title, text }) => [title, text.trim()]));
  const contents = `This archive holds the work of others, under these licences.\n\n${[...texts.keys()].join('\n')}\n`;
  const sections = [...texts].map(([title, text]) => `${'='.repeat(80)}\n${title}\n\n${text}\n`);
  writeFileSync(join(root, 'THIRD-PARTY-LICENSES'), [contents, ...sections].join('\n'));
}
