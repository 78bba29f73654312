import type { Range } from '#shared/range';
import { stripEscapes } from '#shared/text/escapes';
import { isOver } from '../regex/automaton';
import type { BlockReader } from '../scan/block-reader';
import type { ByteWindow } from '../source/byte-window';
import type { Stretch, Stretches } from './stretches';
import type { Term } from './term';

/** What was found out about a line that is too long for a window. */
export interface LongLine {
  found: ReadonlySet<Term>;
  /** An offset. */
  end: number;
  /** V8 has tested a regex on overlapping stretches, and may have missed a longer match. */
  limited: boolean;
}

/** Tests a line of any length. An automaton reads on from each stretch to the next. */
export class LongLineTest {
  constructor(private readonly stretches: Stretches) {}

  /** Finds which terms the line that starts at `start` holds, and where it ends. */
  test(reader: BlockReader, start: number, terms: readonly Term[]): LongLine {
    const found = new Set<Term>();
    const possible = new Set<Term>();
    const end = this.sweep(reader, start, (stretch) => {
      for (const term of terms) {
        if (found.has(term) || possible.has(term) || !this.stretches.mayMatch(term, stretch)) continue;
        if (!term.simple) possible.add(term);
        else if (this.startsMatch(term, stretch)) found.add(term);
      }
    });
    let limited = false;
    for (const term of possible) {
      const verdict = this.readThrough(reader, { start, end }, term);
      if (verdict) found.add(term);
      if (verdict !== undefined) continue;
      limited = true;
      this.sweep(reader, start, (stretch) => {
        if (!found.has(term) && this.stretches.mayMatch(term, stretch) && this.startsMatch(term, stretch))
          found.add(term);
      });
    }
    return { found, end, limited };
  }

  /** Whether the line matches. Nothing if the term has no automaton, or gives it up. */
  private readThrough(reader: BlockReader, line: Range, term: Term): boolean | undefined {
    const automaton = term.fastAutomaton;
    if (!automaton) return undefined;
    const { dfa } = automaton;
    let row = dfa.start();
    for (let number = 0, piece; !isOver(row) && (piece = this.stretches.piece(reader, line, number)); number++) {
      if (!term.fastAutomaton) return undefined;
      const { window, start, end } = piece;
      const state = dfa.stateAt(row);
      term.bytes += end - start;
      row =
        (this.stretches.codec.bytewise
          ? automaton.readBytes(row, window.address + start, window.address + end)
          : undefined) ?? automaton.readText(dfa.rowOf(state), this.shown(window, start, end));
    }
    return automaton.ends(row);
  }

  /** Calls `visit` for each stretch of a line, and gives the line's end. */
  private sweep(reader: BlockReader, lineStart: number, visit: (stretch: Stretch) => void): number {
    for (let offset = lineStart; ; offset += this.stretches.stretchBytes) {
      const stretch = this.stretches.read(reader, lineStart, offset, this.stretches.stretchBytes);
      visit(stretch);
      if (stretch.lineEnd !== undefined) return stretch.lineEnd;
    }
  }

  private startsMatch(term: Term, { window, lead, start, end, reach, lineEnd }: Stretch): boolean {
    const regex = new RegExp(term.regex, `${term.regex.flags}g`);
    regex.lastIndex = this.shown(window, lead, start).length;
    const match = regex.exec(this.shown(window, lead, reach));
    return match !== null && (lineEnd !== undefined || match.index < this.shown(window, lead, end).length);
  }

  private shown(window: ByteWindow, from: number, to: number): string {
    const text = this.stretches.codec.decode(window, from, to);
    return this.stretches.rawEscapes ? text : stripEscapes(text);
  }
}
