import { patternOfTest, type FieldTest } from '#shared/log/field-test';
import { layersOf, type LogFormat } from '#shared/log/format';
import { LEVELS, levelNamed, rankOf } from '#shared/log/level';
import { isoTime } from '#shared/log/timestamp';
import { compilePattern, escapeRegex } from '#shared/search/pattern';
import { MILLISECONDS, QUANTITY } from '../formats/amount';
import type { Entry } from '../formats/entry';
import { shapesLike } from '../formats/shape';

/** No logger escapes these in a name or a value. */
export const NEVER_ESCAPED = /[\w .:@,-]/;

/** Gives how a value stands to `wanted`: below zero if it is less, and NaN if they cannot be compared. */
function comparerFor(wanted: string): (value: string) => number {
  const [, number, unit = ''] = QUANTITY.exec(wanted) ?? [];
  if (number === undefined) return (value) => (value < wanted ? -1 : Number(value > wanted));
  const scale = MILLISECONDS[unit];
  return (value) => {
    const [, own, ownUnit = ''] = QUANTITY.exec(value.trim()) ?? [];
    if (unit === '' || ownUnit === '' || ownUnit === unit) {
      // Ids and nanoseconds have more digits than a number holds.
      const long = Number(own) === +number && /^\d{16,}$/.test(own!) && /^\d+$/.test(number);
      return long ? Number(BigInt(own!) - BigInt(number)) : Number(own) - +number;
    }
    return Number(own) * MILLISECONDS[ownUnit]! - +number * scale!;
  };
}

/** Whether the test is of the entry's level, as Fathom names levels, and not of the text of a field. */
function testsLevel({ field, operator, value }: FieldTest): boolean {
  return field === 'level' && !operator.endsWith('~') && levelNamed(value) !== undefined;
}

const isPlain = (text: string): boolean => [...text].every((character) => NEVER_ESCAPED.test(character));

/** What the text holds of a field's name wherever it has its value, if anything. */
export function keyOf(field: string, format: LogFormat): string | undefined {
  const namedElsewhere = layersOf(format).some(({ layout }) => {
    const source = layout.kind === 'pattern' ? layout.source : layout.kind === 'text' ? layout.preamble : undefined;
    return layout.kind === 'delimited' || source?.includes(`(?<${field}>`);
  });
  const isWritten = !namedElsewhere && isPlain(field) && !['time', 'level', 'message', 'source'].includes(field);
  return isWritten ? field.slice(field.lastIndexOf('.') + 1) : undefined;
}

/** Rules out most entries that fail by a look at their text, which costs a fraction of reading their fields. */
function glanceFor({ field, operator, value }: FieldTest, format: LogFormat): ((text: string) => boolean) | undefined {
  if (operator === '=' && isPlain(value)) return (text) => text.includes(value);
  const key = keyOf(field, format);
  if (!/^[<>]/.test(operator) || !/^-?\d+(\.\d+)?$/.test(value) || key === undefined) return undefined;
  const afterKey = new RegExp(String.raw`${escapeRegex(key)}(?:[\\" ]*[:=][\\" ]*(-?\d+(?:\.\d+)?)(?![\d.eE]))?`, 'g');
  const [bound, side] = [Number(value), operator[0] === '>' ? 1 : -1];
  return (text) => {
    afterKey.lastIndex = 0;
    // Only a plain number on the wrong side rules a place out.
    for (let match; (match = afterKey.exec(text));) if (!(side * (Number(match[1]) - bound) < 0)) return true;
    return false;
  };
}

/** A test of `@pattern`, which needs only the shape of an entry. */
export class ShapeTest {
  private readonly shapes: RegExp;

  constructor(private readonly test: FieldTest) {
    const pattern = patternOfTest(test);
    this.shapes = pattern ? compilePattern(pattern) : shapesLike(test.value);
  }

  passes(shape: string): boolean {
    return this.shapes.test(shape) !== this.test.operator.startsWith('!');
  }
}

/** An entry that lacks the field passes only the tests that say "not". */
export function compileFieldTest(test: FieldTest, format: LogFormat): (entry: Entry) => boolean {
  const { field, operator, value: wanted } = test;
  if (operator.startsWith('!')) {
    const opposite = compileFieldTest({ ...test, operator: operator === '!=' ? '=' : '~' }, format);
    return (entry) => !opposite(entry);
  }
  const holds = (order: number): boolean =>
    order === 0 ? operator.endsWith('=') : order > 0 ? operator[0] === '>' : order < 0 && operator[0] === '<';
  if (testsLevel(test)) {
    // `level=fatal` is not every error.
    const word = wanted.toLowerCase();
    if (operator === '=' && !(LEVELS as readonly string[]).includes(word) && word !== 'warn')
      return ({ mark }) => mark?.word.toLowerCase() === word;
    const rank = rankOf(levelNamed(wanted)!);
    return ({ mark }) => mark !== undefined && holds(rankOf(mark.level) - rank);
  }
  const pattern = patternOfTest(test);
  const regex = pattern && compilePattern(pattern);
  const compare = comparerFor(wanted);
  const passes = (value: string | undefined): boolean =>
    value !== undefined && (regex ? regex.test(value) : operator === '=' ? value === wanted : holds(compare(value)));
  // These pass as the log writes them, and also as `print --json` does.
  if (field === 'level' && regex) return (entry) => passes(entry.field(field)) || passes(entry.mark?.level);
  if (field === 'time' && (regex || operator === '='))
    return (entry) => passes(entry.field(field)) || passes(entry.stamp && isoTime(entry.stamp));
  const glance = glanceFor(test, format);
  return (entry) => glance?.(entry.text) !== false && passes(entry.field(field));
}
