import type { HighlightRule } from '#shared/api/stored';
import { literal, type Pattern } from '#shared/search/pattern';
import { editSettings, useWorkspace } from '../../base/workspace';
import type { Light } from '../../view/layout/looks';
import type { Pane } from '../../view/pane/pane';
import { collapseSelection, selectedText } from '../../view/selection/selection';

/** A rule stores its colour as an index of this list, so the order is part of the stored format. */
export const COLOR_NAMES = ['Green', 'Pink', 'Purple', 'Blue', 'Orange', 'Red', 'Teal', 'Grey'];

/** A rule in the colour that is used least. */
export function newRule(pattern: Pattern): HighlightRule {
  const { highlights } = useWorkspace.getState().settings;
  const uses = COLOR_NAMES.map((_, color) => highlights.filter((rule) => rule.color === color).length);
  return { id: crypto.randomUUID(), pattern, color: uses.indexOf(Math.min(...uses)), wholeLine: false };
}

/** Colours the selected text wherever it is, or takes its colour away again. */
export async function highlightSelection(pane: Pane): Promise<void> {
  const text = await selectedText(pane);
  const { highlights } = useWorkspace.getState().settings;
  const old = highlights.find(({ pattern }) => !pattern.regex && pattern.text === text);
  editSettings(old ? { kind: 'removeHighlight', id: old.id } : { kind: 'putHighlight', rule: newRule(literal(text)) });
  collapseSelection(pane);
}

export function lightOf({ pattern, color, wholeLine }: HighlightRule): Light {
  return { pattern, wholeLine, className: `colored color-${color % COLOR_NAMES.length}` };
}
