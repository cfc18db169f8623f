// Runs one job as a user's script would. Usage: ours.mjs JOB GLOB [RESULT_FILE]
import { ScratchEnsemble } from 'fmu-frames';
import { JOBS } from './jobs.mjs';

const [job, glob, output] = process.argv.slice(2);
const result = await JOBS[job].run(await ScratchEnsemble.open('bench', glob));
if (output) await (JOBS[job].toFrame?.(result) ?? result).write(output);
