// npm runs this to build the package when it is installed from git, packed, or set up in a clone.
// For a global install npm leaves out the development dependencies, so they are fetched here.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

function npm(...args) {
  const { status, error } = spawnSync('npm', args, { stdio: 'inherit', shell: process.platform === 'win32' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

// An npm that runs a script hands its own settings down, and these would send the tools to the global folder.
const HERE = ['--global=false', '--location=project', '--prefix=.'];

if (!existsSync('node_modules/tsdown')) {
  npm('install', ...HERE, '--include=dev', '--no-save', '--ignore-scripts', '--no-audit', '--no-fund');
}
npm('run', 'build', ...HERE);
