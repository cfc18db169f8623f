import { DataError } from '../../../base/errors.js';
import { checkDepth, place, quote } from '../../../io/text/messages.js';

/** A word or a punctuation mark, and its offset. The end of the file has no text. */
export interface Token {
  readonly text: string;
  readonly at: number;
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

export function faultAt({ text, path }: ConfigText, { at }: Token, cause: string, code = 'bad-observation'): DataError {
  return new DataError(code, `${place(text, at)}: ${cause}`, { path });
}

const isWord = ({ text }: Token) => /^[^;{}=]/.test(text);

/** Reads one top-level statement at a time. As in ERT, `--` starts a comment only where a word could start. */
export function* parseStatements(source: ConfigText): Generator<Statement> {
  const { text, path } = source;
  const lexer = /--.*|[;{}=]|[^\s;{}=]+/g;
  const scan = (): Token => {
    for (let match; (match = lexer.exec(text));)
      if (!match[0].startsWith('--')) return { text: match[0], at: match.index };
    lexer.lastIndex = text.length;
    return { text: '', at: text.trimEnd().length };
  };
  let next = scan();
  const take = () => ([next, (next = scan())] as const)[0];
  const accept = (mark: string) => next.text === mark && Boolean(take());
  const unexpected = (wanted: string) =>
    faultAt(
      source,
      next,
      `expected ${wanted}, but found ${next.text ? quote(next.text) : 'the end of the file'}`,
      'bad-syntax',
    );

  const block = (depth: number): Statement[] | undefined => {
    const opening = next;
    if (!accept('{')) return undefined;
    checkDepth(depth, text, opening.at, path);
    const body: Statement[] = [];
    while (!accept('}')) {
      if (!next.text) throw unexpected(`"}" to close the "{" at ${place(text, opening.at)}`);
      body.push(statement(depth));
    }
    return body;
  };

  const statement = (depth: number): Statement => {
    if (!isWord(next)) throw unexpected(depth ? 'a keyword or "}"' : 'a type such as SUMMARY_OBSERVATION');
    const keyword = take();
    const isAssigned = depth > 0 && accept('=');
    let word = isWord(next) ? take() : undefined;
    // A list may have blanks after its commas.
    while (isAssigned && word?.text.endsWith(',') && /^\d/.test(next.text))
      word = { ...word, text: word.text + take().text };
    const body = isAssigned && word ? undefined : block(depth + 1);
    if (isAssigned && !word && !body) throw unexpected(`a value for ${keyword.text}`);
    if (depth > 0 && !isAssigned && !body) {
      next = word ?? next;
      throw unexpected(`"=" after ${quote(keyword.text)}`);
    }
    if (!accept(';'))
      throw unexpected(
        body ? '";" after "}"' : `${isAssigned ? '' : '"{" or '}";" after ${quote((word ?? keyword).text)}`,
      );
    return isAssigned ? { keyword, value: word, body } : { keyword, name: word, body };
  };

  while (next.text) yield statement(0);
}
