import { useEffect, useMemo } from 'react';
import type { Range } from '#shared/range';
import { patternProblem, type Pattern } from '#shared/search/pattern';
import type { Row } from '#shared/text/row';
import { useWorkspace } from '../app/workspace';
import { activePattern } from '../find/find';
import type { FindState } from '../session/session';
import { matchesIn, useMatcher, wantMatches } from './matcher';
import { COLOR_NAMES } from './rules';
import './highlights.css';

export interface RowHighlights {
  boxes: (Range & { className: string })[];
  lineColor?: number;
}

interface Highlighter {
  pattern: Pattern;
  /** Absent for the search. */
  color?: number;
  wholeLine?: boolean;
}

const NONE: RowHighlights = { boxes: [] };

/** What the highlight rules and the search light up in each row. */
export function useRowHighlights(
  rows: readonly Row[],
  find: FindState,
  rawEscapes: boolean,
): (row: Row) => RowHighlights {
  const rules = useWorkspace((state) => state.settings.highlights);
  const searched = activePattern(find);
  useMatcher((state) => state.answers);

  const { patterns, highlightsOf } = useMemo(() => {
    const valid = rules.filter(({ pattern }) => pattern.text && !patternProblem(pattern));
    const highlighters: Highlighter[] = [...valid, ...(searched ? [{ pattern: searched }] : [])];
    const settled = new WeakMap<Row, RowHighlights>();
    const light = (row: Row): RowHighlights => {
      const lit: RowHighlights = { boxes: [] };
      let complete = true;
      for (const { pattern, color, wholeLine } of highlighters) {
        const matches = matchesIn(row.text, pattern, rawEscapes);
        const shade = color === undefined ? undefined : color % COLOR_NAMES.length;
        const className = shade === undefined ? 'match' : `colored color-${shade}`;
        complete &&= matches !== undefined;
        if (!wholeLine) lit.boxes.push(...(matches ?? []).map((range) => ({ ...range, className })));
        else if (matches?.length) lit.lineColor ??= shade;
      }
      const result = lit.boxes.length > 0 || lit.lineColor !== undefined ? lit : NONE;
      if (complete) settled.set(row, result);
      return result;
    };
    return {
      patterns: highlighters.map(({ pattern }) => pattern),
      highlightsOf: (row: Row) => settled.get(row) ?? light(row),
    };
  }, [rules, searched, rawEscapes]);

  useEffect(
    () =>
      wantMatches(
        patterns,
        rawEscapes,
        rows.map(({ text }) => text),
      ),
    [patterns, rawEscapes, rows],
  );
  return highlightsOf;
}
