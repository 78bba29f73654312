import { escapeRegex, patternProblem, syntaxProblem, withoutFlags, type Pattern } from './pattern';

/** What a pattern that matched nothing may have been meant to say. */
export interface Hint {
  /** A sentence, less its full stop. */
  reason: string;
  pattern: Pattern;
}

const WORD = String.raw`[\p{L}\p{N}_]`;
const CLASSES: Record<string, string> = {
  alpha: String.raw`\p{L}`,
  alnum: String.raw`\p{L}\p{N}`,
  upper: String.raw`\p{Lu}`,
  lower: String.raw`\p{Ll}`,
  punct: String.raw`\p{P}\p{S}`,
  digit: String.raw`\d`,
  xdigit: String.raw`\da-fA-F`,
  space: String.raw`\s`,
  blank: String.raw` \t`,
  cntrl: String.raw`\p{Cc}`,
  print: String.raw`\P{C}`,
  graph: String.raw`\S`,
  word: String.raw`\w`,
};
/** The escapes of grep, Perl and their kin, which JavaScript reads as the plain character after the backslash. */
const ESCAPES: Record<string, string> = {
  '\\<': String.raw`\b`,
  '\\>': String.raw`\b`,
  '\\A': '^',
  '\\z': '$',
  '\\Z': '$',
  '\\h': String.raw`[ \t]`,
  '\\e': String.raw`\x1b`,
  '\\K': '',
  '[[:<:]]': String.raw`\b`,
  '[[:>:]]': String.raw`\b`,
};
const TOKEN = /\\Q.*?(?:\\E|$)|\\[xp]\{\w+\}|\\p[A-Z]|\\.|\[\[:[<>]:\]\]|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|./gsu;

/** One token as JavaScript spells it. `basic` takes grep's `\|`, `\(` and `\+` for operators. */
function respell(token: string, basic: boolean): string {
  if (token.startsWith('\\Q')) return escapeRegex(token.replace(/^\\Q|\\E$/g, ''));
  if (token.startsWith('\\x{')) return `\\u${token.slice(2)}`;
  if (/^\\p[A-Z]$/.test(token)) return `\\p{${token[2]}}`;
  if (token.startsWith('\\p{') && !compiles(token)) {
    const name = token.slice(3, -1).replace(/^I[sn](?=[A-Z])/, '');
    return Object.hasOwn(CLASSES, name.toLowerCase()) ? `[${CLASSES[name.toLowerCase()]}]` : `\\p{Script=${name}}`;
  }
  if (Object.hasOwn(ESCAPES, token)) return ESCAPES[token]!;
  if (token.startsWith('[')) {
    // Outside a second pair of brackets a class is a slip even in grep, but it is plain what was meant.
    const inner = /^\[:\w+:\]$/.test(token) ? `[${token}]` : token;
    return inner
      .replace(/\[:(\w+):\]|\\./g, (all, name = '') => (all === '\\h' ? CLASSES.blank : CLASSES[name as string]) ?? all)
      .replace(/^(\[\^?)\](?=.*\]$)/, '$1\\]');
  }
  if (basic && /^\\[|(){}+?]$/.test(token)) return token.slice(1);
  if (basic && /^[|(){}+?]$/.test(token)) return `\\${token}`;
  return token;
}

/** One needless escape, such as `\"`, or a bare bracket puts a regex in the older syntax, where `\p{L}` is plain text. */
function inUnicodeSyntax(text: string): string {
  if (!/\\[pPu]\{/.test(text) || compiles(text)) return text;
  const plain = (token: string): string =>
    token.replace(/\\(.)/gsu, (all, character: string) =>
      /[\w^$\\.*+?()[\]{}|/]/.test(character) || (character === '-' && token.startsWith('[')) ? all : character,
    );
  return text.replace(TOKEN, (token) => (token === ']' ? '\\]' : plain(token)));
}

function compiles(source: string): boolean {
  return syntaxProblem(source, 'u') === undefined;
}

/** `\b` and `\w` know only ASCII, so beside another alphabet they are spelt out. */
function inAnyAlphabet(tokens: string[], pattern: Pattern): Pattern {
  const text = tokens.join('');
  if (!/[^\P{L}\0-\x7f]/u.test(text)) return { ...pattern, text };
  const inner = tokens.slice(1, -1);
  if (tokens[0] === '\\b' && tokens.at(-1) === '\\b' && inner.every((token) => !/^(\\[bw]|\|)$/.test(token)))
    return { ...pattern, text: inner.join(''), wholeWord: true };
  const spelt = tokens.map((token, i) => {
    const opens = /^(\p{L}|\p{N}|\\w|[[(].*)$/u.test(tokens[i + 1] ?? '');
    return token === '\\b' ? (opens ? `(?<!${WORD})` : `(?!${WORD})`) : token === '\\w' ? WORD : token;
  });
  return { ...pattern, text: spelt.join('') };
}

/** The JavaScript spelling of a regex that seems to be written for another tool; nothing if it does not seem so. */
export function hintFor(pattern: Pattern): Hint | undefined {
  const { text } = pattern;
  if (!pattern.regex) {
    const asRegex = { ...pattern, regex: true };
    if (!/\S\|\S|\.[*+]|\\[dwsbA<]|^\^|^\(\?i\)|\[:\w+:\]/.test(text)) return undefined;
    const meant = hintFor(asRegex)?.pattern ?? asRegex;
    return patternProblem(meant) ? undefined : { reason: 'The pattern is taken as plain text', pattern: meant };
  }
  const tokens = text.match(TOKEN) ?? [];
  const basic = tokens.some((token) => /^\\[|{+?]$/.test(token)) || /\\\(.*\\\).*\\[1-9]/.test(text);
  // Beside a bare `|` or a bare group, the escaped ones stand for themselves.
  const operators = basic && !tokens.some((token) => /^[|(]$/.test(token));
  const respelt = tokens.map((token) => respell(token, operators));
  const spelt = inAnyAlphabet(respelt, pattern);
  const meant = { ...spelt, text: inUnicodeSyntax(spelt.text) };
  const works = !patternProblem(meant) && (!/\\[pPu]\{/.test(meant.text) || compiles(withoutFlags(meant).text));
  if (meant.text === text || !works) return undefined;
  const foreign = tokens.filter((token, i) => token !== respelt[i] && token.length > 1);
  const named = [...new Set(foreign.map((token) => /\[:\w+:\]|^\\Q|\\h/.exec(token)?.[0] ?? token))];
  const reason =
    named.length > 0
      ? `A JavaScript regex does not read ${named.join(' or ')} as other tools do`
      : spelt.text === text
        ? String.raw`A needless backslash keeps a JavaScript regex from reading \p`
        : String.raw`In a JavaScript regex, \b and \w know only ASCII letters`;
  return { reason, pattern: meant };
}
