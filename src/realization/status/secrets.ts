// jobs.json holds ERT's token, and the steps' environments and arguments. Steps print them, and reports are mailed.
import { isRecord } from '../../io/text/documents.js';

/** Replaces every secret in a text. */
export type Mask = (text: string) => string;

/** It finds the name by itself, and within a command line. */
const SECRET_NAME =
  /token|secret|passw|passphrase|credential|(?:api|access|private|auth).?key|(?:^|[\s"';<_])-*(?:pass|pat|auth|authorization)(?![\w-])/i;
/** A variable may be a secret by this name too. An option such as `--key` mostly names a vector. */
const SECRET_VARIABLE = /(?:^|_)key$|^ee_cert$|_pwd$/i;
const NAMES_A_PLACE = /(?:file|path|dir)$/i;
/** A password in an address, a token in its query, and a token in an HTTP header. */
const SECRETS_OF_HTTP = [
  /:\/\/[^\s/:@]*:([^\s/@]+)@/g,
  /[?&](?:\w*token|\w*key|sig)=([^\s&"'\\]+)/gi,
  /\bBearer ([^\s"'\\]+)/g,
];
/** A shorter value is a switch such as `false`, which would be masked all over a log. */
const SHORTEST = 6;

const isSecretName = (name: string) => SECRET_NAME.test(name) && !NAMES_A_PLACE.test(name);

/** The values in `--token VALUE`, `--token=VALUE` and `TOKEN=VALUE`. */
function secretArguments(list: readonly unknown[]): unknown[] {
  const values: unknown[] = [];
  list.forEach((argument, n) => {
    const match = /^<?([\w-]+)>?(?:=|$)/.exec(String(argument));
    if (!match || !isSecretName(match[1])) return;
    if (match[0].endsWith('=')) values.push(match.input.slice(match[0].length));
    else if (match[1].startsWith('-') && !String(list[n + 1]).startsWith('-')) values.push(list[n + 1]);
  });
  return values;
}

function secretVariables(variables: unknown): unknown[] {
  if (!isRecord(variables)) return [];
  const names = Object.keys(variables).filter((name) => isSecretName(name) || SECRET_VARIABLE.test(name));
  return names.map((name) => variables[name]);
}

/** What a jobs.json shows to be secret, given its text and what that parses to. */
export function findSecrets(text: string, document: unknown): string[] {
  if (!isRecord(document)) return [];
  const jobs = Array.isArray(document.jobList) ? document.jobList.filter(isRecord) : [];
  const found: unknown[] = SECRETS_OF_HTTP.flatMap((form) => Array.from(text.matchAll(form), ([, secret]) => secret));
  found.push(...secretVariables(document), ...secretVariables(document.global_environment));
  for (const { environment, exec_env, argList } of jobs) {
    if (environment || exec_env) found.push(...secretVariables(environment), ...secretVariables(exec_env));
    const line = Array.isArray(argList) ? argList.join(' ') : '';
    // One argument may be a whole command line, as after `sh -c`.
    if (SECRET_NAME.test(line))
      found.push(...secretArguments(argList as unknown[]), ...secretArguments(line.split(/[\s"';]+/)));
  }
  return found.filter((value): value is string => typeof value === 'string' && value.length >= SHORTEST);
}

export function toMask(secrets: readonly string[]): Mask {
  // One secret may be part of another.
  const longestFirst = [...new Set(secrets)].sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce((masked, secret) => masked.replaceAll(secret, '***'), text);
}

/** A step's entry in jobs.json or status.json, with its texts and its lists of texts masked. */
export function maskEntry(entry: Readonly<Record<string, unknown>>, mask: Mask): Record<string, unknown> {
  const maskText = (value: unknown) => (typeof value === 'string' ? mask(value) : value);
  const masked = { ...entry };
  for (const [name, value] of Object.entries(entry))
    masked[name] = Array.isArray(value) ? value.map(maskText) : maskText(value);
  return masked;
}
