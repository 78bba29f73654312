import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { withMarks } from '#shared/text/escapes';
import { useFrame } from '../pane/context';
import { visibleIndexes } from '../scroller/on-screen';
import type { RowWindow } from '../scroller/row-window';

/** The rows on screen as bare text, for when drawing them in full has failed. */
export function PlainRows({ window }: { window: RowWindow }): ReactNode {
  const { start, end } = useFrame(useShallow(visibleIndexes));
  const { rows, tops } = window;
  return rows.slice(start, end).map(({ offset, line, text }, i) => (
    <div key={offset} className="row" style={{ height: tops[start + i + 1]! - tops[start + i]! }} data-offset={offset}>
      <div className="gutter" data-label={line} />
      <div className="row-text">
        <div className="line">{withMarks(text)}</div>
      </div>
    </div>
  ));
}
