import type { Node } from 'jsonc-parser';
import { ChartBar, ChevronDown, ChevronRight, Copy, ListFilter } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { limits } from '#shared/limits';
import { sourceOf, type JsonValue } from '#shared/log/json';
import { formatCount, plural } from '#shared/quantities';
import { escapeRegex, literal, type Pattern } from '#shared/search/pattern';
import { withMarks } from '#shared/text/escapes';
import { copyToClipboard } from '../../base/clipboard';
import { IconButton } from '../../base/controls/icon-button';
import { report, reporting } from '../../base/toast';
import { useSession } from '../../view/pane/context';
import { addFieldFilter, addFilter } from '../filters/filters';
import { openTopValues } from '../summaries/open-top';

const OPEN_DEPTH = 3;
/** Children are drawn in batches, so that a huge array does not freeze the page. */
const BATCH = 100;

interface EntryProps {
  source: string;
  node: Node;
  name?: string;
  depth: number;
  /** What its entry calls it as a field. The entry itself has an empty path, and what lies in an array has none. */
  path?: string;
}

/** Matches the value under its key, as the line writes them. `"id":1` must not match `"id":12`. */
function filterFor(source: string, node: Node): Pattern {
  const text = sourceOf(source, node.parent?.type === 'property' ? node.parent : node).slice(
    0,
    limits.patternChars / 4,
  );
  return node.type === 'number'
    ? { ...literal(String.raw`(?<![\d.])${escapeRegex(text)}(?![\d.])`), regex: true }
    : literal(text);
}

function Children({ source, node, depth, path }: EntryProps): ReactNode {
  const [shown, setShown] = useState(BATCH);
  const children = node.children ?? [];
  return (
    <ul>
      {children.slice(0, shown).map((child, i) => {
        const [key, value] = child.type === 'property' ? child.children! : [undefined, child];
        const name = String(key ? key.value : i);
        const inner = key && path !== undefined ? `${path}${path && '.'}${name}` : undefined;
        return <Entry key={i} source={source} node={value!} name={name} depth={depth + 1} path={inner} />;
      })}
      {children.length > shown && (
        <li>
          <button className="button" onClick={() => setShown(shown + BATCH)}>
            {formatCount(children.length - shown)} more
          </button>
        </li>
      )}
    </ul>
  );
}

function Entry(props: EntryProps): ReactNode {
  const { source, node, name, depth, path } = props;
  const session = useSession();
  const [open, setOpen] = useState(depth < OPEN_DEPTH && (depth === 0 || node.length < 2000));
  const count = node.children?.length ?? 0;
  // Numbers come from the source, since parsing would round those of more than 15 digits.
  const text = node.type === 'string' ? String(node.value) : sourceOf(source, node);
  const label = name !== undefined && <span className="json-key">{withMarks(name)}: </span>;
  const Chevron = open ? ChevronDown : ChevronRight;
  const filter = (): void =>
    path && text.length < limits.patternChars / 4
      ? addFieldFilter(session, { field: path, operator: '=', value: text })
      : addFilter(session, filterFor(source, node), false);
  return (
    <li>
      <div className="json-entry">
        {count > 0 ? (
          <button className="json-branch" aria-expanded={open} onClick={() => setOpen(!open)}>
            <Chevron size={14} />
            {label}
            <span className="muted">
              {node.type === 'array' ? `[${plural(count, 'item')}]` : `{${plural(count, 'key')}}`}
            </span>
          </button>
        ) : (
          <span className="json-leaf">
            {label}
            <span className={`json-${node.type}`}>{text.split('\n').map(withMarks).join('\n') || '""'}</span>
          </span>
        )}
        <span className="json-tools">
          {count === 0 && (
            <IconButton
              icon={ListFilter}
              label={`Filter for this ${name ?? 'value'}`}
              onClick={() => reporting(filter)}
            />
          )}
          {count === 0 && path && (
            <IconButton
              icon={ChartBar}
              label={`Top values of ${path}`}
              onClick={() => openTopValues(session, { name: path })}
            />
          )}
          <IconButton
            icon={Copy}
            label={`Copy ${name ?? 'the value'}`}
            onClick={() => void copyToClipboard(text, 'the value').catch(report)}
          />
        </span>
      </div>
      {count > 0 && open && <Children {...props} />}
    </li>
  );
}

/** @param byFields The value is a whole entry, so its members are that entry's fields. */
export function JsonTree({ value, byFields }: { value: JsonValue; byFields: boolean }): ReactNode {
  return (
    <ul className="json mono" aria-label="JSON">
      <Entry source={value.source} node={value.root} depth={0} path={byFields ? '' : undefined} />
    </ul>
  );
}
