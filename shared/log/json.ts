import { parseTree, type Node, type ParseError } from 'jsonc-parser';
import { limits } from '../limits';

/** A JSON value. Its nodes hold positions in `source`, from which numbers are read with every digit intact. */
export interface JsonValue {
  source: string;
  root: Node;
}

export interface FoundJson {
  values: JsonValue[];
  /** A value was left out for being nested past the limit. */
  tooDeep: boolean;
}

/** Each opening bracket that starts no value costs a pass over the line, so only so many are tried. */
const FALSE_STARTS = 50;

/** The index past the bracket that closes the one at `start`, or -1. */
function closingIndex(text: string, start: number): number | 'too-deep' {
  let depth = 0;
  for (let i = start; i < text.length; i++) {
    const character = text[i];
    if (character === '"') {
      for (i++; i < text.length && text[i] !== '"'; i++) if (text[i] === '\\') i++;
    } else if (character === '{' || character === '[') {
      if (++depth > limits.jsonDepth) return 'too-deep';
    } else if ((character === '}' || character === ']') && --depth === 0) return i + 1;
  }
  return -1;
}

function parse(source: string): Node | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(source, errors, { disallowComments: true });
  return errors.length === 0 ? root : undefined;
}

/** The JSON in a line: all of it, after a prefix, several values in a row, or wrapped in a call. */
export function findJson(line: string): FoundJson {
  const values: JsonValue[] = [];
  const opening = /\{\s*["}]|\[/g;
  for (let misses = 0, match; misses < FALSE_STARTS && (match = opening.exec(line));) {
    const end = closingIndex(line, match.index);
    if (end === 'too-deep') return { values, tooDeep: true };
    const source = end < 0 ? '' : line.slice(match.index, end);
    const root = parse(source);
    // `[12345]` amid text is a process id, not an array.
    if (root && (/^\{|[,"{]/.test(source) || source === line.trim())) {
      values.push({ source, root });
      opening.lastIndex = end;
    } else misses++;
  }
  return { values, tooDeep: false };
}

/** The object that a whole line is, if it is one. */
export function parseObject(line: string): Node | undefined {
  return line.trimStart().startsWith('{') && closingIndex(line, 0) !== 'too-deep' ? parse(line) : undefined;
}

export function sourceOf(source: string, node: Node): string {
  return source.slice(node.offset, node.offset + node.length);
}
