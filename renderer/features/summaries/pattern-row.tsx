import { ArrowUpToLine } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { RowComponentProps } from 'react-window';
import { useShallow } from 'zustand/react/shallow';
import type { Filter } from '#shared/api/stored';
import { PATTERN_BARS, type PatternInfo, type Sighting } from '#shared/api/summaries';
import { PATTERN_FIELD } from '#shared/log/field-test';
import { ANY_WORD, shownPattern } from '#shared/log/patterns';
import { describeTimes } from '#shared/quantities';
import { withMarks } from '#shared/text/escapes';
import { call } from '../../base/client';
import { IconButton } from '../../base/controls/icon-button';
import { report } from '../../base/toast';
import { usePane, useSessionState } from '../../view/pane/context';
import { showLine } from '../../view/selection/caret';
import { conversionOf, showStamp } from '../log/times';
import { HideButton, ShowButton, showCount } from './choice';

export interface PatternRowProps {
  patterns: PatternInfo[];
  choices: Map<string, Filter>;
  isEstimate: boolean;
  /** Those that the log does not have before the span. */
  fresh?: ReadonlySet<string>;
}

const CHART_HEIGHT = 16;

/** One entry still shows. */
function Chart({ bars }: { bars: number[] }): ReactNode {
  const most = Math.max(...bars);
  const path = bars.map(
    (count, i) => `M${3 * i + 1} ${CHART_HEIGHT}v-${count && Math.max(2, (count / most) * CHART_HEIGHT)}`,
  );
  return (
    most > 0 && (
      <svg
        className="pattern-chart"
        viewBox={`0 0 ${3 * PATTERN_BARS} ${CHART_HEIGHT}`}
        preserveAspectRatio="none"
        width={3 * PATTERN_BARS}
        height={CHART_HEIGHT}
        role="img"
        aria-label="Over time"
      >
        <path d={path.join('')} />
      </svg>
    )
  );
}

export function PatternRow({
  index,
  style,
  ariaAttributes,
  ...props
}: RowComponentProps<PatternRowProps>): ReactElement {
  const pane = usePane();
  const conversion = useSessionState(useShallow(conversionOf));
  const { pattern, count, level, first, last, bars } = props.patterns[index]!;
  const choice = { field: PATTERN_FIELD, value: pattern, filter: props.choices.get(pattern) };
  const timeOf = ({ time }: Sighting): string | undefined => time && showStamp({ ...time, fraction: '' }, conversion);
  const [from, to] = [timeOf(first), timeOf(last)];
  const times = from && to && from !== to ? describeTimes(from, to) : from;
  const text = withMarks(shownPattern(pattern));
  const goToFirst = (): void =>
    void call('offsetOfPart', { tab: pane.session.tab.id, part: first.part, offset: first.offset }).then(
      (offset) => offset !== undefined && showLine(pane, offset),
      report,
    );
  return (
    <div className="pattern" data-level={level} style={style} {...ariaAttributes}>
      <ShowButton {...choice} title={text}>
        <span>
          {text === ''
            ? '(no message)'
            : text.split(/(<\*>)/).map((piece, i) => (piece === ANY_WORD ? <i key={i}>{piece}</i> : piece))}
        </span>
      </ShowButton>
      <div className="pattern-facts">
        <b>{showCount(count, props.isEstimate)}</b>
        {level && <span className={`level-${level}`}>{level}</span>}
        {props.fresh?.has(pattern) && <span className="fresh">new</span>}
        <Chart bars={bars} />
        <IconButton icon={ArrowUpToLine} label="Go to the first" onClick={goToFirst} />
        <HideButton {...choice} />
      </div>
      <span className="pattern-times muted" title={times}>
        {times}
      </span>
    </div>
  );
}
