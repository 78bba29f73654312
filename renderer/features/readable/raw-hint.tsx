import type { ReactNode } from 'react';
import { runCommand } from '../../base/commands';
import { Banner } from '../../base/controls/banner';
import { usePane, useSessionState } from '../../view/pane/context';
import type { Pane } from '../../view/pane/pane';
import { visibleRows } from '../../view/scroller/on-screen';
import { findPart } from '../find/find';

function isInFormattedRow({ scroller, get }: Pane, text: string): boolean {
  return visibleRows(scroller.frame.getState()).some((row) => {
    const { form, pieces = [] } = get().geometry?.layoutOf(row) ?? {};
    const shown = pieces.map((piece) => piece.text).join('');
    return form === 'arranged' && shown.toLowerCase().includes(text.toLowerCase());
  });
}

/** For a search that finds nothing, though the screen shows its text. */
export function RawHint(): ReactNode {
  const pane = usePane();
  const { open, status, pattern } = useSessionState(findPart.of);
  const raw = useSessionState(({ options }) => options.raw);
  return (
    open &&
    !raw &&
    status?.progress === 1 &&
    status.count === 0 &&
    isInFormattedRow(pane, pattern.text) && (
      <Banner actions={{ 'Show raw lines': () => runCommand('raw') }}>
        A search reads the text of the file, which writes that in another way.
      </Banner>
    )
  );
}
