import type { Alphabet, Kind } from './alphabet';
import type { Nfa, Node } from './nfa';

/**
 * What an automaton is for. `any`: whether there is a match. `first`: where the match ends that JavaScript finds.
 * `longest`: how far a match can reach from where the reading began.
 */
export type Goal = 'any' | 'first' | 'longest';

/** All that matters of the text that has been read. */
export interface State {
  /** The nodes that are reached, the preferred ones first. What follows them depends on the next character. */
  nodes: number[];
  /** The column of the last character, or 0 at the edge of the line. */
  behind: number;
  /** Further matches may start. */
  searching: boolean;
  /** A match ended before the last character. */
  matched: boolean;
}

/** Two bytes for each node, which `limits.automatonParts` leaves room for. Equal states give equal texts. */
export function packed({ nodes, behind, searching, matched }: State): string {
  return String.fromCharCode(behind, Number(searching), Number(matched), ...nodes);
}

export function unpacked(text: string): State {
  const nodes: number[] = [];
  for (let i = 3; i < text.length; i++) nodes.push(text.charCodeAt(i));
  return { nodes, behind: text.charCodeAt(0), searching: text[1] !== '\0', matched: text[2] !== '\0' };
}

/** Against the standard, V8 also tries to match between the halves of a surrogate pair, where no atom matches. */
const TRIES_INSIDE_PAIRS = /(?<!^)(?!$)/u.test('\u{10000}');

/** The subset construction: works out one state from the last. */
export class States {
  /** For each node, with and without a character since its loop was entered: the last round that reached it. */
  private readonly reached: Float64Array;
  private round = 0;
  /** A match can start only at the edge. */
  private readonly anchored: boolean;
  private readonly matchesInsidePairs: boolean;
  private readonly likeBehind = new Map<string, number>();
  private readonly behinds: number[] = [0];

  constructor(
    private readonly nfa: Nfa,
    private readonly alphabet: Alphabet,
    readonly goal: Goal,
  ) {
    this.reached = new Float64Array(2 * nfa.nodes.length);
    this.anchored = this.follow([nfa.start], (node) => !node.atEdge).length === 0;
    const nothing = new Uint8Array(0);
    const inside = this.follow([nfa.start], (node) => node.holds(nothing, nothing));
    this.matchesInsidePairs = TRIES_INSIDE_PAIRS && goal === 'any' && inside.includes(0);
  }

  /** @param behind The column of the character before the place, or 0. */
  start(behind: number): State {
    const searching = this.goal !== 'longest';
    return { nodes: searching ? [] : [this.nfa.start], behind: this.asBehind(behind), searching, matched: false };
  }

  /** @param column That of the next character, or 0 at the end of the line. */
  next(state: State, column: number): State {
    const { nfa, goal } = this;
    const [behind, ahead] = [state.behind, column].map((one): Kind | undefined => this.alphabet.kinds[one]);
    const from = state.searching ? [...state.nodes, nfa.start] : state.nodes;
    const nodes = new Set<number>();
    let matched = this.matchesInsidePairs && ahead?.at(-1) === 1;
    for (const index of this.follow(from, (node) => node.holds(behind, ahead))) {
      const node = nfa.nodes[index]!;
      if (node.type !== 'atom') matched = true;
      else if (ahead?.[node.atom]) nodes.add(node.next);
      if (matched && goal !== 'longest') break;
    }
    return {
      nodes: goal === 'first' ? [...nodes] : [...nodes].sort((a, b) => a - b),
      behind: this.asBehind(column),
      searching: state.searching && !matched && !this.anchored,
      matched,
    };
  }

  /** The atoms, and the match, that can be reached with no character, in the order that backtracking would try them. */
  private follow(from: number[], passes: (look: Extract<Node, { type: 'look' }>) => boolean): number[] {
    const { reached } = this;
    const round = ++this.round;
    const found: number[] = [];
    // Twice a node's index, plus 1 if a character has been matched since the last `enter`.
    const stack = from.map((index) => 2 * index + 1).reverse();
    for (let place; (place = stack.pop()) !== undefined;) {
      if (reached[place] === round) continue;
      reached[place] = round;
      const [node, moved] = [this.nfa.nodes[place >> 1]!, place & 1];
      if (node.type === 'atom' || node.type === 'match') found.push(place >> 1);
      else if (node.type === 'split') stack.push(2 * node.other + moved, 2 * node.next + moved);
      else if (node.type === 'enter') stack.push(2 * node.next);
      else if (node.type === 'look' ? passes(node) : moved) stack.push(2 * node.next + moved);
    }
    return found;
  }

  /** One column stands for all that the looks cannot tell apart, or each would double the states. */
  private asBehind(column: number): number {
    if (this.behinds[column] === undefined) {
      const key = [...this.nfa.atomsBehind].map((atom) => this.alphabet.kinds[column]![atom]).join('');
      if (!this.likeBehind.has(key)) this.likeBehind.set(key, column);
      this.behinds[column] = this.likeBehind.get(key)!;
    }
    return this.behinds[column];
  }
}
