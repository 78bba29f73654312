import { Copy } from 'lucide-react';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { limits } from '#shared/limits';
import { findJson } from '#shared/log/json';
import { formatCount, formatSize } from '#shared/quantities';
import { stripEscapes } from '#shared/text/escapes';
import { callThroughChanges } from '../api/client';
import { report } from '../app/toast';
import { IconButton } from '../controls/icon-button';
import { copyToClipboard } from '../selection/copy';
import { currentOffset, here } from '../selection/selection';
import { useFrame, useSession, useSessionState } from '../session/hooks';
import { Panel } from '../session/panel';
import { rowAt } from '../viewport/on-screen';
import { JsonTree } from './json-tree';
import { withMarks } from './marks';
import './details.css';

/** The current line in full, with the JSON in it. */
export function DetailsPanel(): ReactNode {
  const session = useSession();
  const caret = useSessionState(currentOffset);
  const revision = useSessionState((state) => state.file.revision);
  const offset = useFrame(() => caret ?? here(session));
  const number = useFrame((frame) => rowAt(frame, offset)?.line);
  const [line, setLine] = useState<{ text: string; truncated: boolean }>();
  useEffect(() => {
    const loading = new AbortController();
    callThroughChanges('lineText', { tab: session.tab.id, offset }, loading.signal).then(setLine, report);
    return () => loading.abort();
  }, [session, offset, revision]);

  const text = stripEscapes(line?.text ?? '');
  const json = useMemo(() => findJson(text), [text]);
  const copy = (
    <IconButton
      icon={Copy}
      label="Copy the line"
      onClick={() => void copyToClipboard(text, 'the line').catch(report)}
    />
  );
  return (
    <Panel title="Line details" tools={copy}>
      {number !== undefined && <p className="muted">Line {formatCount(number)}</p>}
      {line?.truncated && (
        <p className="limited">The line is longer than the {formatSize(limits.detailsBytes)} shown here.</p>
      )}
      {json.tooDeep && (
        <p className="limited">JSON that is nested over {limits.jsonDepth} deep is shown as text only.</p>
      )}
      {json.values.map((value, i) => (
        <JsonTree key={i} value={value} />
      ))}
      <p className="details-text mono">{withMarks(text)}</p>
    </Panel>
  );
}
