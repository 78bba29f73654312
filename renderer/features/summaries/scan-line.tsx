import type { ReactNode } from 'react';
import type { Query } from '#shared/api/query';
import { Problem } from '../../base/controls/dialog';
import { describeSpan } from '../filters/filters';
import type { Scan } from './use-answer';

interface ScanLineProps {
  scan: Scan;
  query: Query;
  isEstimate?: boolean;
  /** What has been found. */
  children: ReactNode;
}

/** What a panel's figures are of, and how far they can be trusted. */
export function ScanLine({ scan, query, isEstimate, children }: ScanLineProps): ReactNode {
  const { progress, problem, isStopped, isBehind } = scan;
  const span = query.entry?.span;
  const action =
    progress !== undefined ? 'Stop' : isStopped ? 'Count all' : problem ? 'Try again' : isBehind && 'Update';
  return (
    <>
      <div className="scan-line muted">
        <span role="status">
          {isEstimate && <span className="limited">Estimate: </span>}
          {children}
          {span && `, ${describeSpan(span)}`}
          {isBehind && '. The file has grown since.'}
        </span>
        {progress !== undefined && <progress className="late" aria-label="Counted" value={progress} />}
        {action && (
          <button
            className={progress === undefined ? 'button' : 'button late'}
            onClick={() => (progress === undefined ? scan.restart() : scan.stop())}
          >
            {action}
          </button>
        )}
      </div>
      <Problem>{problem}</Problem>
    </>
  );
}
