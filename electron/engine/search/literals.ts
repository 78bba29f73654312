import type { AST } from '@eslint-community/regexpp';
import type { Pattern } from '#shared/search/pattern';
import { parseRegex } from '../regex/syntax';

/** Texts of which every match must contain one. */
export interface Literals {
  options: string[];
  /** The reverse holds too: each occurrence of one of them is a match, if it is a whole word where that is asked for. */
  exact: boolean;
}

/** Each option is one more pass over a block. */
export const MAX_OPTIONS = 8;
/** It puts the longest text that is avoided below the shortest other one, and still above none. */
const AVOIDED_DIVISOR = 100;

/** What is known of a part of a pattern: all the texts that it can match, or else texts that its matches contain. */
interface Knowledge {
  whole?: string[];
  inside?: string[];
}

/**
 * Finds what to look for before running the regex.
 * @param isUsable Whether a character can be looked for as bytes. Any other ends a literal, as `.` would.
 * @param avoided Texts that have been found before. It gives others where the pattern has some.
 */
export function requiredLiterals(
  pattern: Pattern,
  unicode: boolean,
  isUsable: (character: string) => boolean,
  avoided: readonly string[] = [],
): Literals | undefined {
  let exact = true;
  const ofCharacter = (character: string): Knowledge => (isUsable(character) ? { whole: [character] } : {});

  const ofElement = (element: AST.Element): Knowledge => {
    switch (element.type) {
      case 'Character':
        return ofCharacter(String.fromCodePoint(element.value));
      case 'CharacterClass':
        return element.negate
          ? {}
          : eitherOf(element.elements.map((member) => (member.type === 'Character' ? ofElement(member) : {})));
      case 'Group':
        return element.modifiers ? {} : ofAlternatives(element.alternatives);
      case 'CapturingGroup':
        return ofAlternatives(element.alternatives);
      case 'Assertion':
        exact = false;
        return { whole: [''] };
      case 'Quantifier': {
        const once = ofElement(element.element);
        if (element.max === 1 && once.whole) return element.min === 0 ? { whole: ['', ...once.whole] } : once;
        return element.min > 0 ? { inside: once.whole ?? once.inside } : {};
      }
      default:
        return {};
    }
  };
  const ofAlternatives = (alternatives: AST.Alternative[]): Knowledge =>
    eitherOf(alternatives.map(({ elements }) => sequenceOf(elements.map(ofElement), avoided)));

  let known: Knowledge;
  if (!pattern.regex || !/[\\^$.*+?()[\]{}]/.test(pattern.text)) {
    const texts = pattern.regex ? pattern.text.split('|') : [pattern.text];
    known = eitherOf(texts.map((text) => sequenceOf([...text].map(ofCharacter), avoided)));
  } else {
    try {
      known = ofAlternatives(parseRegex(pattern.text, unicode)?.alternatives ?? []);
    } catch {
      // Too deeply nested to analyse. Every line is tested instead.
      return undefined;
    }
  }
  const options = known.whole ?? known.inside;
  if (!options || worth(options) === 0) return undefined;
  exact &&= known.whole !== undefined;
  return { options: fewest([...new Set(options)], exact), exact };
}

/** `fail` finds `failed` too, and where the regex runs anyway, `http` will do for `http:` and `https:`. */
function fewest(options: string[], exact: boolean): string[] {
  const start = [...options[0]!];
  while (!options.every((option) => option.startsWith(start.join('')))) start.pop();
  if (!exact && start.length >= 4) return [start.join('')];
  return options.filter((option) => !options.some((other) => other !== option && option.includes(other)));
}

/** Longer texts are rarer, up to a point, and each further option costs a pass. */
function worth(options: string[] | undefined): number {
  if (!options?.length) return 0;
  const shortest = Math.min(...options.map((option) => option.length));
  return shortest === 0 ? 0 : Math.min(shortest, 12) + 1 / options.length - 0.1;
}

function eitherOf(parts: Knowledge[]): Knowledge {
  const options = parts.flatMap((part) => part.whole ?? part.inside ?? ['']);
  if (options.length > MAX_OPTIONS || options.length === 0) return {};
  return parts.every((part) => part.whole) ? { whole: options } : { inside: options };
}

function sequenceOf(parts: Knowledge[], avoided: readonly string[]): Knowledge {
  const candidates: (string[] | undefined)[] = [];
  let run = [''];
  for (const { whole, inside } of parts) {
    if (whole && whole.length * run.length <= MAX_OPTIONS) {
      run = run.flatMap((head) => whole.map((tail) => head + tail));
    } else {
      candidates.push(run, inside);
      run = whole ?? [''];
    }
  }
  if (candidates.length === 0) return { whole: run };
  const merit = (options: string[] | undefined): number =>
    worth(options) / (options?.some((option) => avoided.some((text) => option.includes(text))) ? AVOIDED_DIVISOR : 1);
  return { inside: candidates.reduce((best, other) => (merit(other) > merit(best) ? other : best), run) };
}
