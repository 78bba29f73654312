import type { AST } from '@eslint-community/regexpp';
import type * as Regexpp from '@eslint-community/regexpp';

/** Nothing for a pattern that is nested too deeply, or has newer syntax than the parser knows. */
export function parseRegex(source: string, unicode: boolean): AST.Pattern | undefined {
  try {
    const { RegExpParser } = require('@eslint-community/regexpp') as typeof Regexpp;
    return new RegExpParser().parsePattern(source, 0, undefined, { unicode });
  } catch {
    return undefined;
  }
}

type Part = AST.Pattern | AST.Element;

function alternativesOf(part: Part): AST.Alternative[] {
  return 'alternatives' in part ? part.alternatives : [];
}

/** The fewest characters that a match has. */
export function leastLength(part: Part): number {
  if (part.type === 'Quantifier') return part.min && part.min * leastLength(part.element);
  if (part.type === 'Assertion' || part.type === 'Backreference') return 0;
  const lengths = alternativesOf(part).map(({ elements }) => elements.reduce((sum, one) => sum + leastLength(one), 0));
  return lengths.length > 0 ? Math.min(...lengths) : 1;
}

function hasChoice(part: Part): boolean {
  if (part.type === 'Quantifier') return part.min < part.max || hasChoice(part.element);
  return alternativesOf(part).some(({ elements }, i) => i > 0 || elements.some(hasChoice));
}

/** It repeats something that can match in several ways, so that backtracking may take exponential time. */
export function repeatsChoice(part: Part): boolean {
  if (part.type === 'Quantifier') return part.max > 1 ? hasChoice(part.element) : repeatsChoice(part.element);
  return alternativesOf(part).some(({ elements }) => elements.some(repeatsChoice));
}
