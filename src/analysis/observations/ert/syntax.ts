// The grammar of ERT's observation config.
import type { Call } from '../../../base/call.js';
import { calendarDay, parseIsoDate } from '../../../base/dates.js';
import { DataError } from '../../../base/errors.js';
import { suggest } from '../../../base/wording.js';
import { including, pathFrom } from '../../../io/ert/config.js';
import { loadText } from '../../../io/text/load.js';
import { checkDepth, place, quote, unquote, warnAbout } from '../../../io/text/messages.js';
import type { TextOptions } from '../../../io/text/options.js';
import { Fields } from '../../fields.js';

/** A word or a punctuation mark, and its offset. The end of the file has no text. */
export interface Token {
  readonly text: string;
  readonly at: number;
  /** The file that it stands in. A block may include another file. */
  readonly source: { readonly text: string; readonly path: string };
}

/** `KEY = value;` or `KEYWORD [name] [{ ... }];` */
export interface Statement {
  readonly keyword: Token;
  readonly name?: Token | undefined;
  readonly value?: Token | undefined;
  readonly body?: readonly Statement[] | undefined;
}

/** What all the files of one config are read with. */
export interface ConfigReading {
  readonly options: TextOptions;
  readonly call: Call;
}

/** An error that gives the file, the line and the column of a token. */
export function faultAt({ source, at }: Token, cause: string, code = 'bad-observation'): DataError {
  return new DataError(code, `${place(source.text, at)}: ${cause}`, { path: source.path });
}

/** A diagnostic that gives the file, the line and the column of a token. */
export function warnAt({ source, at }: Token, code: string, message: string, call: Call): void {
  warnAbout({ path: source.path }, call)(code, `${place(source.text, at)}: ${message}`);
}

export function isInclude({ keyword, name, body }: Statement): boolean {
  return keyword.text.toLowerCase() === 'include' && name !== undefined && !body;
}

const isWord = ({ text }: Token) => /^[^;{}=]/.test(text);

/** As in ERT, `--` starts a comment only where a word could start. */
function* scan(source: Token['source']): Generator<Token, never> {
  for (const { 0: text, index: at } of source.text.matchAll(/--.*|[;{}=]|[^\s;{}=]+/g))
    if (!text.startsWith('--')) yield { text, at, source };
  for (;;) yield { text: '', at: source.text.trimEnd().length, source };
}

class Tokens {
  /** The token that `take` gives next. */
  next: Token;

  constructor(private readonly rest: Generator<Token, never>) {
    this.next = rest.next().value;
  }

  take(): Token {
    const taken = this.next;
    this.next = this.rest.next().value;
    return taken;
  }

  /** Takes the next token if it is this mark. */
  accept(mark: string): boolean {
    if (this.next.text !== mark) return false;
    this.take();
    return true;
  }

  unexpected(wanted: string, found = this.next): DataError {
    const what = found.text ? quote(found.text) : 'the end of the file';
    return faultAt(found, `expected ${wanted}, but found ${what}`, 'bad-syntax');
  }
}

function parseBlock(tokens: Tokens, depth: number): Statement[] | undefined {
  const opening = tokens.next;
  const { text, path } = opening.source;
  if (!tokens.accept('{')) return undefined;
  checkDepth(depth, text, opening.at, path);
  const body: Statement[] = [];
  while (!tokens.accept('}')) {
    if (!tokens.next.text) throw tokens.unexpected(`"}" to close the "{" at ${place(text, opening.at)}`);
    body.push(parseStatement(tokens, depth));
  }
  return body;
}

/** What follows `KEY =`. */
function parseAssignment(tokens: Tokens, keyword: Token, depth: number): Statement {
  if (!isWord(tokens.next)) {
    const body = parseBlock(tokens, depth + 1);
    if (!body) throw tokens.unexpected(`a value for ${keyword.text}`);
    return { keyword, body };
  }
  let value = tokens.take();
  // A list may have blanks after its commas.
  while (value.text.endsWith(',') && /^\d/.test(tokens.next.text))
    value = { ...value, text: value.text + tokens.take().text };
  return { keyword, value };
}

/** What follows a keyword that has no `=`. */
function parseDeclaration(tokens: Tokens, keyword: Token, depth: number): Statement {
  const name = isWord(tokens.next) ? tokens.take() : undefined;
  const statement = { keyword, name, body: parseBlock(tokens, depth + 1) };
  if (depth > 0 && !statement.body && !isInclude(statement))
    throw tokens.unexpected(`"=" after ${quote(keyword.text)}`, name);
  return statement;
}

function parseStatement(tokens: Tokens, depth: number): Statement {
  if (!isWord(tokens.next)) throw tokens.unexpected(depth ? 'a keyword or "}"' : 'a type such as SUMMARY_OBSERVATION');
  const keyword = tokens.take();
  const isAssigned = depth > 0 && tokens.accept('=');
  const statement = isAssigned ? parseAssignment(tokens, keyword, depth) : parseDeclaration(tokens, keyword, depth);
  if (tokens.accept(';')) return statement;
  if (statement.body) throw tokens.unexpected('";" after "}"');
  const last = statement.value ?? statement.name ?? keyword;
  throw tokens.unexpected(`${isAssigned ? '' : '"{" or '}";" after ${quote(last.text)}`);
}

/** Reads a file one statement at a time. At a `depth` above 0, it is a part of a block, and so holds keys. */
export function* loadStatements(path: string, { options, call }: ConfigReading, depth = 0): Generator<Statement> {
  const tokens = new Tokens(scan({ path, text: loadText(path, options, warnAbout({ path }, call)) }));
  while (tokens.next.text) yield parseStatement(tokens, depth);
}

/** The file that an `include` names. */
export function includedPath({ keyword, name }: Statement): string {
  return pathFrom(keyword.source.path, unquote(name?.text ?? ''));
}

/** Some keys, with the files that they and their blocks include put in place. `chain` has the files that they stand in. */
export function withIncludes(keys: Iterable<Statement>, reading: ConfigReading, chain: readonly string[]): Statement[] {
  return [...keys].flatMap((key) => {
    if (!isInclude(key)) return key.body ? { ...key, body: withIncludes(key.body, reading, chain) } : key;
    const path = includedPath(key);
    return withIncludes(loadStatements(path, reading, 1), reading, including(chain, path));
  });
}

/** Blocks that may stand several times, each with a name. */
const REPEATED = ['SEGMENT', 'WELL'];

/** The keys of one declaration. Its errors give the line and the column. */
export class ConfigBlock extends Fields {
  readonly name: string | undefined;
  readonly #keys: ReadonlyMap<string, Statement>;

  /** Of a key that is given twice the last counts, as it did up to ERT 14. */
  constructor(
    readonly statement: Statement,
    known: readonly string[],
    readonly reading: ConfigReading,
  ) {
    const keys = new Map<string, Statement>();
    for (const key of statement.body ?? []) {
      const { keyword, name, value } = key;
      if (!known.includes(keyword.text)) {
        const nearest = suggest(keyword.text, known);
        throw faultAt(keyword, `${statement.keyword.text} has no key ${quote(keyword.text)}.${nearest}`);
      }
      const id = REPEATED.includes(keyword.text) && !value ? `${keyword.text} ${name?.text}` : keyword.text;
      if (keys.has(id) && (!value || keys.get(id)?.value?.text !== value.text))
        warnAt(keyword, 'duplicate-key', `${id} is given twice, and the last is used`, reading.call);
      keys.set(id, key);
    }
    const title = [statement.keyword.text, statement.name?.text ?? []].flat().join(' ');
    // A block where a value belongs is kept, so that it is refused and not taken for an absent key.
    const valueOf = (key?: Statement) => (key?.value ? unquote(key.value.text) : key);
    super(
      (key) => valueOf(keys.get(key)),
      (cause, key = '') => faultAt(keys.get(key)?.value ?? statement.keyword, `${title} ${cause}`),
    );
    this.name = statement.name?.text;
    this.#keys = keys;
  }

  /** A diagnostic at a key. */
  warn(key: string, code: string, message: string): void {
    warnAt((this.#keys.get(key) ?? this.statement).keyword, code, message, this.reading.call);
  }

  /** Which of two keys that exclude each other it has. */
  oneOf(first: string, second: string): string | undefined {
    if (this.has(first) && this.has(second)) throw this.fault(`has both ${first} and ${second}`, second);
    return [first, second].find((key) => this.has(key));
  }

  blocks(keyword: string, known: readonly string[]): ConfigBlock[] {
    const blocks = [...this.#keys.values()].filter((key) => key.keyword.text === keyword);
    return blocks.map((block) => new ConfigBlock(block, known, this.reading));
  }

  /** The file that a key names, from the folder of the file that it stands in. */
  path(key: string): string {
    return pathFrom((this.#keys.get(key) ?? this.statement).keyword.source.path, this.text(key));
  }
}

/** The time of a date as ERT reads it: ISO without a zone, `DD/MM/YYYY` or `DD.MM.YYYY`. Otherwise NaN. */
export function parseErtDate(text: string): number {
  const old = /^(\d\d?)[/.](\d\d?)[/.](\d{4})$/.exec(text);
  if (old) return calendarDay(Number(old[3]), Number(old[2]), Number(old[1]));
  const iso = text.replace(/^(\d{4})(\d\d)(\d\d)(?=T|$)/, '$1-$2-$3').replace(/T(\d\d)$/, 'T$1:00');
  return /^[^:]*:.*[Z+-]/.test(iso) ? NaN : parseIsoDate(iso);
}

export function readErtDate(fields: Fields, key: string): number {
  const time = parseErtDate(fields.text(key));
  if (!Number.isNaN(time)) return time;
  throw fields.invalid(key, 'a date such as 2024-07-01 or 2024-07-01T06:00:00, without a zone,');
}
