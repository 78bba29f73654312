import type { Direction } from '#shared/range';
import { END_COLUMN, MATCHED } from '../kernel/layout';
import { tableMemory } from '../kernel/kernel';
import { isOver, type Automaton } from './automaton';
import { Dfa } from './dfa';
import { buildNfa } from './nfa';
import { States } from './states';

/** A line of any length, in pieces that end with a character. Nothing lies outside it. */
export type Pieces = (piece: number) => string | undefined;

export interface Place {
  piece: number;
  index: number;
}

export interface Match {
  start: Place;
  end: Place;
}

/**
 * Finds the match that JavaScript would, in linear time. One automaton reads on to where that match ends, and another
 * reads back from there to where it starts.
 */
export class Locator {
  private readonly forwards: Dfa;
  private readonly backwards: Dfa;

  constructor({ syntax, dfa: { alphabet } }: Automaton, checkIn: () => void) {
    this.forwards = new Dfa(new States(buildNfa(syntax, alphabet, 1)!, alphabet, 'first'), alphabet, checkIn);
    this.backwards = new Dfa(new States(buildNfa(syntax, alphabet, -1)!, alphabet, 'longest'), alphabet, checkIn);
  }

  get steps(): number {
    return this.forwards.steps + this.backwards.steps;
  }

  /** The first match that starts at or after `from`, and before the piece `until`. */
  find(pieces: Pieces, from: Place, until = Infinity): Match | undefined {
    const end = this.lastMatch(pieces, from, 1, until);
    return end && { start: this.lastMatch(pieces, end, -1, Infinity, from)!, end };
  }

  /** Where to look for the match after this one, or nothing at the end of the line. */
  after(pieces: Pieces, { start, end }: Match): Place | undefined {
    if (start.piece < end.piece || start.index < end.index) return end;
    for (let { piece, index } = end, text; (text = pieces(piece)) !== undefined; piece++, index = 0) {
      if (index < text.length) return { piece, index: index + (this.codeAt(text, index, 1) > 0xffff ? 2 : 1) };
    }
    return undefined;
  }

  /** Reads until nothing more can match, or to `floor`, and gives the last place at which something did. */
  private lastMatch(
    pieces: Pieces,
    from: Place,
    direction: Direction,
    until: number,
    floor?: Place,
  ): Place | undefined {
    const dfa = direction > 0 ? this.forwards : this.backwards;
    const { alphabet } = dfa;
    let row = dfa.start(this.columnBeside(pieces, from, -direction as Direction));
    let [lastPiece, lastIndex] = [-1, 0];
    let { piece, index } = from;
    for (let text = pieces(piece)!; ;) {
      const stop = direction > 0 ? text.length : piece === floor?.piece ? floor.index : 0;
      while (index !== stop && !isOver(row)) {
        const code = this.codeAt(text, index, direction);
        row = dfa.next(row, alphabet.columnOf(code));
        if (row === MATCHED || tableMemory[row >> 2]! & 1) {
          lastPiece = piece;
          lastIndex = index;
        }
        index += code > 0xffff ? 2 * direction : direction;
      }
      if (isOver(row)) break;
      const next = piece === floor?.piece ? undefined : pieces(piece + direction);
      if (next === undefined) {
        row = dfa.next(row, this.columnBeside(pieces, { piece, index }, direction) || END_COLUMN);
        return row === MATCHED || tableMemory[row >> 2]! & 1 ? { piece, index } : placeOf(lastPiece, lastIndex);
      }
      [text, index] = [next, direction > 0 ? 0 : next.length];
      if ((piece += direction) === until) row = dfa.rowOf({ ...dfa.stateAt(row), searching: false, matched: false });
    }
    return placeOf(lastPiece, lastIndex);
  }

  /** The column of the character on one side of a place, or 0 at the edge of the line. */
  private columnBeside(pieces: Pieces, { piece, index }: Place, side: Direction): number {
    for (let text = pieces(piece); text !== undefined;) {
      if (side > 0 ? index < text.length : index > 0)
        return this.forwards.alphabet.columnOf(this.codeAt(text, index, side));
      text = pieces((piece += side));
      index = side > 0 ? 0 : (text?.length ?? 0);
    }
    return 0;
  }

  private codeAt(text: string, index: number, side: Direction): number {
    const unit = text.charCodeAt(side > 0 ? index : index - 1);
    if (unit < 0xd800 || !this.forwards.alphabet.unicode) return unit;
    const code = text.codePointAt(side > 0 ? index : index - 2) ?? 0;
    return code > 0xffff ? code : unit;
  }
}

const placeOf = (piece: number, index: number): Place | undefined => (piece < 0 ? undefined : { piece, index });
