import { loadLogEnd } from '../../io/text/load.js';

/** What an ERROR file tells. */
export interface ErrorReport {
  readonly step: string | null;
  readonly reason: string | null;
  /** The end of the stderr that it quotes, and the file that this came from. */
  readonly stderr: string | null;
  readonly stderrFile: string | null;
}

/** Bytes read from each end. The stderr in between can be of any size. */
const END_BYTES = 16384;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Reads an ERROR file leniently: it looks like XML, but only its stderr is escaped, and it may be half written. */
export function loadErrorReport(path: string): ErrorReport {
  const [head, tail] = [loadLogEnd(path, 'first', END_BYTES), loadLogEnd(path, 'last', END_BYTES)];
  const find = (text: string, form: RegExp) => form.exec(text)?.[1].trim() || null;
  const quoted = find(tail, head === tail ? /<stderr>(.*?)(?:<\/stderr>|$)/s : /^(?:.*<stderr>)?(.*?)<\/stderr>/s);
  return {
    step: find(head, /<(?:step|job)>(.*?)<\/(?:step|job)>/s),
    reason: head.trimStart().startsWith('<') ? find(head, /<reason>(.*?)<\/reason>/s) : find(head, /(\S.*)/),
    stderr: quoted?.replace(/&(lt|gt|amp|quot|apos);/g, (_, name: string) => ENTITIES[name]) ?? null,
    stderrFile: find(tail, /<stderr_file>(.*?)<\/stderr_file>/s),
  };
}
