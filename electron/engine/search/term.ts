import type { Range } from '#shared/range';
import { compilePattern, withoutFlags, type Pattern } from '#shared/search/pattern';
import { Automaton, type Reading } from '../regex/automaton';
import { Locator } from '../regex/locator';
import { repeatsChoice } from '../regex/syntax';

/** An automaton that has needed this many steps, and needs one for so few bytes, has too many states to be of use. */
const THRASHING = { steps: 50_000, bytesPerStep: 400 };

/** It has no repeat and no group, so V8 cannot backtrack far in it. */
export function isSimple({ regex, text }: Pattern): boolean {
  return !regex || !/[*+?{(]/.test(text);
}

/** A pattern, compiled, and the choice of what runs it. V8 and the automaton give the same results. */
export class Term {
  readonly pattern: Pattern;
  readonly regex: RegExp;
  readonly simple: boolean;
  /** How much text it has been asked about. */
  bytes = 0;
  private made?: { automaton?: Automaton; locator?: Locator; risky: boolean };
  private global?: RegExp;

  constructor(
    pattern: Pattern,
    private readonly reading: Reading,
  ) {
    this.pattern = withoutFlags(pattern);
    this.regex = compilePattern(pattern);
    this.simple = isSimple(this.pattern);
  }

  /** It is built when first needed, which for a literal may be never. */
  get automaton(): Automaton | undefined {
    if (!this.made) {
      const automaton = Automaton.for(this.regex, this.reading);
      this.made = { automaton, risky: automaton !== undefined && repeatsChoice(automaton.syntax) };
    }
    return this.made.automaton;
  }

  /** Nothing where V8 is to find the matches. */
  get locator(): Locator | undefined {
    const automaton = this.simple ? undefined : this.fastAutomaton;
    return automaton && (this.made!.locator ??= new Locator(automaton, this.reading.checkIn));
  }

  /** The automaton, unless V8 will do better. `e.{40}x` has more states than any memory holds, and hardly backtracks. */
  get fastAutomaton(): Automaton | undefined {
    const { automaton } = this;
    const steps = (automaton?.dfa.steps ?? 0) + (this.made!.locator?.steps ?? 0);
    const thrashes = steps > THRASHING.steps && steps * THRASHING.bytesPerStep > this.bytes;
    if (thrashes && !this.made!.risky) return undefined;
    return automaton;
  }

  test(text: string): boolean {
    if (this.simple) return this.regex.test(text);
    if (text.length < (this.automaton?.least ?? 0)) return false;
    const automaton = this.fastAutomaton;
    if (!automaton) return this.regex.test(text);
    this.bytes += text.length;
    return automaton.ends(automaton.readText(automaton.dfa.start(), text));
  }

  /** Tests the text between two addresses in the kernel. Nothing if it must be decoded for `test`. */
  testBytes(start: number, end: number): boolean | undefined {
    const automaton = this.fastAutomaton;
    const row = automaton?.readBytes(automaton.dfa.start(), start, end);
    if (row === undefined) return undefined;
    this.bytes += end - start;
    return automaton!.ends(row);
  }

  /** Every match, as `matchAll` gives them. */
  matches(text: string): Range[] {
    const { locator } = this;
    const found: Range[] = [];
    if (!locator) {
      this.global ??= new RegExp(this.regex, `${this.regex.flags}g`);
      for (const { index, 0: match } of text.matchAll(this.global))
        found.push({ start: index, end: index + match.length });
      return found;
    }
    this.bytes += text.length;
    const pieces = (piece: number): string | undefined => (piece === 0 ? text : undefined);
    for (let match = locator.find(pieces, { piece: 0, index: 0 }); match;) {
      found.push({ start: match.start.index, end: match.end.index });
      const from = locator.after(pieces, match);
      match = from && locator.find(pieces, from);
    }
    return found;
  }
}
