import { Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { HighlightRule } from '#shared/api/stored';
import { patternTooSlow } from '#shared/errors';
import { limits } from '#shared/limits';
import { patternProblem } from '#shared/search/pattern';
import { Dialog, Problem } from '../../base/controls/dialog';
import { IconButton } from '../../base/controls/icon-button';
import { EMPTY_PATTERN, PatternField } from '../../base/controls/pattern-field';
import { askToNotify } from '../../base/notify';
import { editSettings, useWorkspace } from '../../base/workspace';
import { patternKey, useMatcher } from '../../view/rows/matcher';
import { COLOR_NAMES, newRule } from './rules';

/** Each change is saved as it is made. The field keeps its own copy, since the saved one arrives a moment later. */
function RuleEditor({ saved }: { saved: HighlightRule }): ReactNode {
  const [rule, setRule] = useState(saved);
  const slow = useMatcher((state) => state.tooSlow.includes(patternKey(rule.pattern)));
  const problem = patternProblem(rule.pattern) ?? (slow ? patternTooSlow().message : undefined);
  const change = (part: Partial<HighlightRule>): void => {
    const next = { ...rule, ...part };
    setRule(next);
    if (next.pattern.text.length <= limits.patternChars) editSettings({ kind: 'putHighlight', rule: next });
  };
  const [focusIfNew] = useState(() => (field: HTMLInputElement | null) => void (saved.pattern.text || field?.focus()));
  return (
    <li>
      <div className="actions">
        <PatternField
          label="Text to highlight"
          ref={focusIfNew}
          pattern={rule.pattern}
          invalid={problem !== undefined}
          onChange={(pattern) => change({ pattern })}
        />
        <select
          className={`field colored color-${rule.color}`}
          aria-label="Colour"
          value={rule.color}
          onChange={({ target }) => change({ color: Number(target.value) })}
        >
          {COLOR_NAMES.map((name, color) => (
            <option key={name} value={color}>
              {name}
            </option>
          ))}
        </select>
        <label className="check">
          <input
            type="checkbox"
            checked={rule.wholeLine}
            onChange={({ target }) => change({ wholeLine: target.checked })}
          />
          Whole line
        </label>
        <label className="check" title="Mark the tab, and notify, when a new line matches while you are elsewhere">
          <input
            type="checkbox"
            checked={rule.alert ?? false}
            onChange={({ target }) => {
              if (target.checked) askToNotify();
              change({ alert: target.checked || undefined });
            }}
          />
          Alert
        </label>
        <IconButton
          icon={Trash2}
          label="Delete rule"
          onClick={() => editSettings({ kind: 'removeHighlight', id: rule.id })}
        />
      </div>
      <Problem>{problem}</Problem>
    </li>
  );
}

export function HighlightEditor(): ReactNode {
  const rules = useWorkspace((state) => state.settings.highlights);
  return (
    <Dialog title="Highlight rules" variant="wide">
      {rules.length === 0 && (
        <p className="muted">Rules colour text in every file. To make one quickly, select a word and press H.</p>
      )}
      <ul className="stack">
        {rules.map((rule) => (
          <RuleEditor key={rule.id} saved={rule} />
        ))}
      </ul>
      <div>
        <button className="button" onClick={() => editSettings({ kind: 'putHighlight', rule: newRule(EMPTY_PATTERN) })}>
          Add a rule
        </button>
      </div>
    </Dialog>
  );
}
