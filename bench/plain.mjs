// The floors: reading with plain Node, and doing nothing else. Usage: plain.mjs whole|small FOLDER NAME_REGEXP
// `whole` reads every byte of the files whose names match. `small` reads 64 bytes at each of 500 even steps of them.
// As many requests are in flight as UV_THREADPOOL_SIZE says, or 4.
import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';

const [plan, root, pattern] = process.argv.slice(2);
const wanted = new RegExp(pattern);
const STEPS = 500;

async function filesBelow(folder) {
  const entries = await readdir(folder, { withFileTypes: true });
  const below = entries.map((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isFile()) return filesBelow(path);
    return wanted.test(entry.name) ? [path] : [];
  });
  return (await Promise.all(below)).flat();
}

const paths = await filesBelow(root);
const lanes = Number(process.env.UV_THREADPOOL_SIZE ?? 4);

async function lane() {
  const buffer = Buffer.allocUnsafe(plan === 'whole' ? 2 ** 22 : 64);
  while (paths.length) {
    const file = await open(paths.pop());
    const { size } = await file.stat();
    const stride = plan === 'whole' ? buffer.length : Math.ceil(size / STEPS);
    for (let position = 0; position < size; position += stride) await file.read(buffer, 0, buffer.length, position);
    await file.close();
  }
}

await Promise.all(Array.from({ length: lanes }, lane));
