import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { checkDepth, place, quote, warnAbout } from '../../../io/text/messages.js';

/** A word or a punctuation mark, and its offset. The end of the file has no text. */
export interface Token {
  readonly text: string;
  readonly at: number;
  /** The file that it stands in. A block may include another file. */
  readonly source: ConfigText;
}

/** `KEY = value;` or `KEYWORD [name] [{ ... }];` */
export interface Statement {
  readonly keyword: Token;
  readonly name?: Token | undefined;
  readonly value?: Token | undefined;
  readonly body?: readonly Statement[] | undefined;
}

/** An observation config's text, and where it is from. */
export interface ConfigText {
  readonly text: string;
  readonly path: string;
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

/** The tokens of a text, one at a time. As in ERT, `--` starts a comment only where a word could start. */
class Tokens {
  readonly #pattern = /\s*(--.*|[;{}=]|[^\s;{}=]+)/y;
  /** The token that `take` gives next. */
  next: Token;

  constructor(readonly source: ConfigText) {
    this.next = this.#scan();
  }

  #scan(): Token {
    const { source } = this;
    let match = this.#pattern.exec(source.text);
    while (match?.[1].startsWith('--')) match = this.#pattern.exec(source.text);
    if (match) return { text: match[1], at: this.#pattern.lastIndex - match[1].length, source };
    this.#pattern.lastIndex = source.text.length;
    return { text: '', at: source.text.trimEnd().length, source };
  }

  take(): Token {
    const taken = this.next;
    this.next = this.#scan();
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
  const { text, path } = tokens.source;
  const opening = tokens.next;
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

/** Reads one statement at a time. With `isInBlock`, the text is a part of a block, and so holds keys. */
export function* parseStatements(source: ConfigText, isInBlock = false): Generator<Statement> {
  const tokens = new Tokens(source);
  while (tokens.next.text) yield parseStatement(tokens, isInBlock ? 1 : 0);
}
