import { FathomError } from '../errors';
import { compilePattern, type Pattern } from '../search/pattern';
import { LEVELS, levelNamed } from './level';

export const OPERATORS = ['!=', '>=', '<=', '!~', '=', '>', '<', '~'] as const;

export interface FieldTest {
  field: string;
  operator: (typeof OPERATORS)[number];
  value: string;
}

/** Tests of this field are of the shape of an entry's message. */
export const PATTERN_FIELD = '@pattern';

const SYNTAX = /^\s*("[^"]+"|[^=!<>~"]*[^=!<>~"\s])\s*(!=|>=|<=|!~|==?|>|<|~)\s*(.*?)\s*$/s;

const SECOND_TEST = /\s[\w.@-]+(?:!?[=~]|[<>])/;

const unquoted = (text: string): string => (/^(["']).*\1$/s.test(text) ? text.slice(1, -1) : text);

/** Nothing if the text is not written as a test. Quotes around the name or the value keep its spaces and signs. */
export function readFieldTest(text: string): FieldTest | undefined {
  const [, field, sign, value] = SYNTAX.exec(text) ?? [];
  const operator = OPERATORS.find((known) => known === sign) ?? '=';
  return field === undefined ? undefined : { field: unquoted(field), operator, value: unquoted(value!) };
}

/** The regex of a test that has one. */
export function patternOfTest({ operator, value }: FieldTest): Pattern | undefined {
  return operator.endsWith('~') ? { text: value, regex: true, matchCase: true, wholeWord: false } : undefined;
}

/** Reads a test, or throws a sentence that says what is wrong with it. */
export function parseFieldTest(text: string): FieldTest {
  const test = readFieldTest(text);
  if (!test) {
    const examples = 'user=bob, user!=bob, status>=500 or url~^/api';
    throw new FathomError('invalid', `"${text}" is not a test of a field, such as ${examples}.`);
  }
  const pattern = patternOfTest(test);
  if (pattern) compilePattern(pattern);
  else if (test.field !== PATTERN_FIELD && SECOND_TEST.test(test.value) && !/["']\s*$/.test(text))
    throw new FathomError('invalid', 'Give one test at a time, or put the value in quotes.');
  if (test.field === PATTERN_FIELD && /^[<>]/.test(test.operator))
    throw new FathomError('invalid', `Patterns have no order: test ${PATTERN_FIELD} with = or ~.`);
  if (test.field === 'level' && /^[<>]/.test(test.operator) && !/^\d/.test(test.value) && !levelNamed(test.value))
    throw new FathomError('invalid', `"${test.value}" is not a level: use ${LEVELS.join(', ')}.`);
  return test;
}

export function writeFieldTest({ field, operator, value }: FieldTest): string {
  const name = /[=!<>~]|^\s|\s$/.test(field) ? `"${field}"` : field;
  return name + operator + (/^[\s"'=]|\s$|^$/.test(value) || SECOND_TEST.test(value) ? `"${value}"` : value);
}

/** Names for a message that lists what there is. */
export function listFields(names: readonly string[]): string {
  return names.length === 0
    ? 'it has none that Fathom recognises'
    : `it has ${names.slice(0, 30).join(', ')}${names.length > 30 ? ' and more' : ''}`;
}

/** The fields that an entry must have to pass, and that none of the sampled ones had. */
export function unknownFields(
  { all, any }: { all: (Pattern | FieldTest)[]; any: (Pattern | FieldTest)[] },
  names: readonly string[],
): string[] {
  const fields = [...all, ...any].flatMap((term) =>
    'field' in term && !term.operator.startsWith('!') ? term.field : [],
  );
  return fields.filter((field) => !['time', 'level', 'message', PATTERN_FIELD, ...names].includes(field));
}

/** `time>=10:00` is no comparison of texts, but one end of a span of time. */
export function spanOfTest({ field, operator, value }: FieldTest): { since?: string; until?: string } | undefined {
  if (field !== 'time' || !/^[<>]/.test(operator) || !/\d[:-]\d/.test(value)) return undefined;
  if (operator.length === 1)
    throw new FathomError('invalid', `A span of time includes its ends: write time${operator}=${value}.`);
  return operator === '>=' ? { since: value } : { until: value };
}
