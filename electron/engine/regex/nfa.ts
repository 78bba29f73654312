import type { AST } from '@eslint-community/regexpp';
import type { Direction } from '#shared/range';
import { limits } from '#shared/limits';
import type { Alphabet, Kind } from './alphabet';

/** A test of the characters on both sides of a place, in the order of reading. Nothing stands for the line's edge. */
type Look = (behind: Kind | undefined, ahead: Kind | undefined) => boolean;

/** `next` and `other` are indexes of nodes. Where there are both, `next` is preferred. */
export type Node =
  | { type: 'match' }
  | { type: 'atom'; atom: number; next: number }
  | { type: 'split'; next: number; other: number }
  /** `atEdge`: it holds only where the reading of a line begins. */
  | { type: 'look'; holds: Look; atEdge: boolean; next: number }
  /** These enclose a further turn of a loop, which JavaScript refuses if it has matched nothing. */
  | { type: 'enter' | 'leave'; next: number };

export interface Nfa {
  /** The first is the match. */
  nodes: Node[];
  start: number;
  /** The atoms that a look asks about the character behind it. */
  atomsBehind: Set<number>;
}

class Unsupported extends Error {}

/**
 * Thompson's construction, for reading in either direction. Nothing for a pattern that has a back-reference, flags for
 * a part, or a look at more than one character, or whose repeats make it too large.
 */
export function buildNfa(pattern: AST.Pattern, alphabet: Alphabet, direction: Direction): Nfa | undefined {
  const nodes: Node[] = [{ type: 'match' }];
  const atomsBehind = new Set<number>();
  const edge = direction > 0 ? 'start' : 'end';
  let parts = 0;
  const add = (node: Node): number => nodes.push(node) - 1;

  const lookAt = (side: Direction, holds: (kind: Kind | undefined) => boolean): Look =>
    side === direction ? (_, ahead) => holds(ahead) : holds;

  const lookOf = (assertion: AST.Assertion): Look => {
    if (assertion.kind === 'word') {
      const word = alphabet.atomOf('\\w');
      atomsBehind.add(word);
      return (behind, ahead) => ((behind?.[word] ?? 0) !== (ahead?.[word] ?? 0)) !== assertion.negate;
    }
    if (!('alternatives' in assertion)) return lookAt(assertion.kind === 'end' ? 1 : -1, (kind) => !kind);
    const [only, ...others] = assertion.alternatives.flatMap(({ elements }) => elements);
    if (!only || others.length > 0 || assertion.alternatives.length > 1) throw new Unsupported();
    const [atom, side] = [atomOf(only), assertion.kind === 'lookahead' ? 1 : -1] as const;
    if (side !== direction) atomsBehind.add(atom);
    return lookAt(side, (kind) => (kind?.[atom] === 1) !== assertion.negate);
  };

  const atomOf = (element: AST.Element): number => {
    if (element.type === 'Character') return alphabet.atomOf(alphabet.escape(element.value));
    if (element.type === 'CharacterClass' || element.type === 'CharacterSet') return alphabet.atomOf(element.raw);
    throw new Unsupported();
  };

  const repeat = ({ element, min, max, greedy }: AST.Quantifier, exit: number): number => {
    let next = exit;
    for (let turns = max === Infinity ? 1 : max - min; turns > 0; turns--) {
      const split = add({ type: 'match' });
      const leave = add({ type: 'leave', next: max === Infinity ? split : next });
      const turn = add({ type: 'enter', next: before(element, leave) });
      nodes[split] = { type: 'split', next: greedy ? turn : exit, other: greedy ? exit : turn };
      next = split;
    }
    for (let turns = min; turns > 0; turns--) next = before(element, next);
    return next;
  };

  /** Gives the node that matches `element` and goes on to `next`. */
  const before = (element: AST.Element, next: number): number => {
    if (++parts > limits.automatonParts || nodes.length > 4 * limits.automatonParts) throw new Unsupported();
    if (element.type === 'Quantifier') return repeat(element, next);
    if (element.type === 'Assertion')
      return add({ type: 'look', holds: lookOf(element), atEdge: element.kind === edge, next });
    if (element.type === 'CapturingGroup' || (element.type === 'Group' && !element.modifiers))
      return either(element.alternatives, next);
    return add({ type: 'atom', atom: atomOf(element), next });
  };

  const either = (alternatives: AST.Alternative[], exit: number): number =>
    alternatives
      .map(({ elements }) => (direction > 0 ? [...elements].reverse() : elements))
      .map((lastFirst) => lastFirst.reduce((next, element) => before(element, next), exit))
      .reduceRight((other, next) => add({ type: 'split', next, other }));

  try {
    return { start: either(pattern.alternatives, 0), nodes, atomsBehind };
  } catch (error) {
    // A range error is the stack, under groups that are nested a thousand deep.
    if (error instanceof Unsupported || error instanceof RangeError) return undefined;
    throw error;
  }
}
