import type { Range } from '#shared/range';
import { compilePattern, matchRanges, type Pattern } from '#shared/search/pattern';

export interface MatchJob {
  pattern: Pattern;
  rawEscapes: boolean;
  texts: string[];
}

/** The matches in each text. Those that touch are joined, so a pattern that matches every character draws one box. */
export function runMatchJob({ pattern, rawEscapes, texts }: MatchJob): Range[][] {
  const regex = compilePattern(pattern, 'g');
  return texts.map((text) => {
    const ranges: Range[] = [];
    for (const range of matchRanges(regex, text, rawEscapes)) {
      const last = ranges.at(-1);
      if (last?.end === range.start) last.end = range.end;
      else ranges.push(range);
    }
    return ranges;
  });
}
