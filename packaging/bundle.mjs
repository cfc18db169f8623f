// Usage: node packaging/bundle.mjs [FOLDER]
// Writes fmu-frames-VERSION-PLATFORM.tar.gz in FOLDER, by default the project's root, and prints its path. The archive
// holds the package as last built, its dependencies as locked, this Node, and the files in packaging/archive.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeLicences } from './licences.mjs';

const project = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(fs.readFileSync(join(project, 'package.json'), 'utf8'));

/** Runs a program, with its output on stderr: stdout is for the archive's path. */
function run(program, args, cwd) {
  execFileSync(program, args, { cwd, stdio: ['ignore', process.stderr, process.stderr] });
}

function checkCanBundle() {
  if (process.platform === 'win32') throw new Error('Make the archive on the kind of system that is to run it.');
  if (!fs.existsSync(join(project, 'dist/cjs/index.cjs'))) throw new Error('Run npm run build first.');
  const advice = 'Use a current build from nodejs.org.';
  const settings = Object.entries(process.config.variables);
  if (settings.some(([name, value]) => name.startsWith('node_shared') && String(value) === 'true'))
    throw new Error(`${process.execPath} needs shared libraries that a cluster may lack. ${advice}`);
  if (!process.getBuiltinModule) throw new Error(`Node ${process.version} is too old for the archive. ${advice}`);
  if (process.report.getReport().sharedObjects.some((path) => path.includes('libatomic'))) {
    const remedy = 'Install it on every node of the cluster, or make the archive with Node 24 or older.';
    console.error(`Node ${process.version} needs the system library libatomic. ${remedy}`);
  }
}

/** Copies the files that npm would pack. */
function copyPackage(root) {
  const list = ['pack', '--dry-run', '--json', '--ignore-scripts', '--foreground-scripts=false'];
  const [{ files }] = JSON.parse(execFileSync('npm', list, { cwd: project, encoding: 'utf8' }));
  for (const { path } of files) fs.cpSync(join(project, path), join(root, path));
}

function installDependencies(root) {
  const lock = join(root, 'package-lock.json');
  fs.copyFileSync(join(project, 'package-lock.json'), lock);
  const quietly = ['--loglevel=error', '--no-audit', '--no-fund'];
  run('npm', ['ci', '--omit=dev', '--ignore-scripts', '--no-bin-links', '--prefer-offline', ...quietly], root);
  // npm passes over an optional package that it cannot fetch, and the codecs' native code is such packages.
  run(process.execPath, ['--eval', "require('snappy'); require('lz4-napi');"], root);
  // These two hold the address of the registry that was used.
  fs.rmSync(lock);
  fs.rmSync(join(root, 'node_modules/.package-lock.json'));
}

/** Adds Node, and a launcher in bin/ for it and for each command. The launcher goes by its own file name. */
function addRuntime(root) {
  fs.cpSync(join(project, 'packaging/archive'), join(root, 'runtime'), { recursive: true });
  fs.copyFileSync(process.execPath, join(root, 'runtime/node'));
  fs.mkdirSync(join(root, 'bin'));
  const launcher = join(root, 'runtime/launcher.sh');
  for (const name of ['node', ...Object.keys(manifest.bin)]) fs.copyFileSync(launcher, join(root, 'bin', name));
  fs.rmSync(launcher);
}

/** Points ERT's jobs at the launchers, so that they need no Node on PATH, and adds a job for users' scripts. */
function adaptErtJobs(root) {
  const folder = join(root, 'ert');
  for (const name of fs.readdirSync(folder)) {
    const text = fs
      .readFileSync(join(folder, name), 'utf8')
      .replace(/^EXECUTABLE \.\.\/dist\/bin\/(\S+)\.js$/m, 'EXECUTABLE ../bin/$1')
      .replace(' They need node on PATH.', '');
    fs.writeFileSync(join(folder, name), text);
  }
  const job = '-- Workflow job: FMU_FRAMES_NODE SCRIPT [ARGUMENT...]\nEXECUTABLE ../bin/node\nMIN_ARG 1\n';
  fs.writeFileSync(join(folder, 'FMU_FRAMES_NODE'), job);
  fs.appendFileSync(join(folder, 'fmu-frames.ert'), '\nLOAD_WORKFLOW_JOB FMU_FRAMES_NODE FMU_FRAMES_NODE\n');
}

function pack(stage, archive) {
  // One person unpacks it for many, so the maker's umask and user must not go with it.
  run('chmod', ['-R', 'a+rX,go-w', 'fmu-frames'], stage);
  const owner = process.platform === 'linux' ? ['--owner=0', '--group=0'] : ['--uid=0', '--gid=0'];
  const partial = `${archive}.partial`;
  try {
    run('tar', ['-czf', partial, ...owner, 'fmu-frames'], stage);
    fs.renameSync(partial, archive);
  } finally {
    fs.rmSync(partial, { force: true });
  }
}

const folder = resolve(process.argv[2] ?? project);
const archive = join(folder, `fmu-frames-${manifest.version}-${process.platform}-${process.arch}.tar.gz`);
const stage = fs.mkdtempSync(join(tmpdir(), 'fmu-frames-bundle-'));
try {
  checkCanBundle();
  fs.mkdirSync(folder, { recursive: true });
  const root = join(stage, 'fmu-frames');
  copyPackage(root);
  installDependencies(root);
  addRuntime(root);
  adaptErtJobs(root);
  writeLicences(root, project);
  pack(stage, archive);
  console.log(archive);
} catch (error) {
  console.error(`No archive was made. ${error.message}`);
  process.exitCode = 1;
} finally {
  fs.rmSync(stage, { recursive: true, force: true });
}
