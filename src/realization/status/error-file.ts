import type { Mask } from './secrets.js';

/** What an ERROR file tells. */
export interface ErrorReport {
  readonly step: string | null;
  readonly reason: string | null;
  /** The end of the stderr that it quotes, and the file that this came from. */
  readonly stderr: string | null;
  readonly stderrFile: string | null;
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/**
 * Parses the two ends of an ERROR file, between which its stderr can be of any size. It looks like XML, but only its
 * stderr is escaped, and it may be half written.
 */
export function parseErrorReport(head: string, tail: string, mask: Mask): ErrorReport {
  const find = (text: string, form: RegExp) => form.exec(mask(text))?.[1].trim() || null;
  const quoted = find(tail, head === tail ? /<stderr>(.*?)(?:<\/stderr>|$)/s : /^(?:.*<stderr>)?(.*?)<\/stderr>/s);
  return {
    step: find(head, /<(?:step|job)>(.*?)<\/(?:step|job)>/s),
    reason: head.trimStart().startsWith('<') ? find(head, /<reason>(.*?)<\/reason>/s) : find(head, /(\S.*)/),
    stderr: quoted && mask(quoted.replace(/&(lt|gt|amp|quot|apos);/g, (_, name: string) => ENTITIES[name])),
    stderrFile: find(tail, /<stderr_file>(.*?)<\/stderr_file>/s),
  };
}
