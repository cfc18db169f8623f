import { Call, type CallOptions } from '../base/call.js';
import { checkValue } from '../base/options.js';
import { writeAtomically } from '../io/atomic.js';

/** Writes a chart's SVG, or the report's HTML, to a file that appears whole or not at all. Folders are made as needed. */
export async function writePage(path: string, text: string, options: CallOptions = {}): Promise<void> {
  const call = new Call('writePage', options);
  checkValue('writePage: the path', path, 'string');
  checkValue('writePage: the text (await the chart first)', text, 'string');
  await writeAtomically(path, (write) => write(text), call.options.signal);
}
