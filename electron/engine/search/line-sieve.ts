import * as layout from '../kernel/layout';
import { kernel, lineMemory } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { LineDecoder } from '../text/line-decoder';
import { LineList } from './line-list';
import { LINES_PER_CHECK, type LineTest } from './line-test';
import { PrefilterChoice } from './prefilter-choice';
import type { Reading } from '../regex/automaton';
import type { Term } from './term';

/** A line passes if one of the terms matches it, or if none does. */
interface Stage {
  terms: Term[];
  wanted: boolean;
  choice?: PrefilterChoice;
}

/** To parse a pattern and build its automaton takes as long as V8 takes for about this many lines. */
const FEW_LINES = 20_000;

/**
 * Selects lines in the kernel, for a text whose lines end in the byte LF. It lists the lines of a window, and each stage
 * strikes some out: first by their literals, and then by an automaton.
 */
export class LineSieve {
  private readonly stages: Stage[];
  private tested = 0;

  constructor(
    private readonly codec: Codec,
    { all, any, none }: LineTest,
    private readonly reading: Reading,
  ) {
    const stageOf = (terms: Term[], wanted: boolean): Stage => ({
      terms,
      wanted,
      choice: PrefilterChoice.for(terms, codec),
    });
    const stages = [
      ...all.map((term) => stageOf([term], true)),
      ...(any.length > 0 ? [stageOf(any, true)] : []),
      ...none.map((term) => stageOf([term], false)),
    ];
    const rank = ({ choice, wanted }: Stage): number => (!choice ? 2 : wanted ? 0 : 1);
    this.stages = stages.sort((a, b) => rank(a) - rank(b));
  }

  /** The selected lines between two indexes. */
  select(window: ByteWindow, from: number, to: number): LineList {
    const decoder = new LineDecoder(this.codec, window, this.reading.rawEscapes);
    const [start, end] = [window.address + from, window.address + to];
    const [first] = this.stages;
    const leading = first?.wanted ? first.choice?.current : undefined;
    leading?.begin(window);
    let count = leading ? kernel.listHits(start, end) : kernel.listLines(start, end);
    for (const { terms, wanted, choice } of this.stages) {
      if (count === 0) break;
      const [prefilter, listed] = [choice?.current, count];
      if (prefilter && prefilter !== leading) {
        prefilter.begin(window);
        kernel.markHits(count);
      }
      for (const term of terms) this.mark(term, count, window, decoder);
      count = kernel.keepLines(count, wanted);
      if (prefilter === leading) choice?.note(listed - count, to - from);
    }
    return LineList.listed(count, window.startOffset - window.address);
  }

  /** Marks the lines that the term matches, of those that may. */
  private mark(term: Term, count: number, window: ByteWindow, decoder: LineDecoder): void {
    const first = 3 * kernel.findMark(0, count, layout.MAY_MATCH);
    if (first < 0) return;
    const automaton = term.simple && this.tested < FEW_LINES ? undefined : term.fastAutomaton;
    if (automaton) {
      term.bytes += lineMemory[3 * count - 2]! - lineMemory[first]!;
      automaton.markLines(count, this.codec.format.ending.kind === 'auto');
    }
    const open = automaton ? layout.UNDECIDED : layout.MAY_MATCH;
    const { address, bytes } = window;
    for (let index = -1; (index = kernel.findMark(index + 1, count, open)) >= 0;) {
      const i = 3 * index;
      if (++this.tested % LINES_PER_CHECK === 0) this.reading.checkIn();
      const start = lineMemory[i]! - address;
      let end = lineMemory[i + 1]! - address;
      if (bytes[end - 1] === 0x0a) end = this.codec.breaks.endingStart(window, start, end);
      const matches =
        (automaton && term.testBytes(address + start, address + end)) ?? term.test(decoder.text(start, end));
      lineMemory[i + 2] = matches ? layout.MATCHES : layout.MAY_MATCH;
    }
  }
}
