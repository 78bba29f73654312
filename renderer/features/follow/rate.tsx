import type { ReactNode } from 'react';
import { formatCount } from '#shared/quantities';
import { useSessionState } from '../../view/pane/context';
import { followPart } from './follow';

/** How fast the file grows, in the status bar. */
export function Rate(): ReactNode {
  const rate = useSessionState((state) => followPart.of(state).linesPerSecond);
  return rate > 0 && <span>{rate < 10 ? rate.toFixed(1) : formatCount(rate)} lines/s</span>;
}
