import type { Row } from '#shared/api/row';
import type { RowLook, Tag } from '../../view/layout/looks';
import type { TextState } from '../../view/session/session';
import { gapCells } from '../gaps/gaps';

const COLOURS = 8;

export const colourOf = (source: number): string => `source-${source % COLOURS}`;

/** The parts of a set follow each other, so a divider says enough. */
export function labelCells({ file: { many } }: TextState): number {
  return many && many.kind !== 'set' ? many.labelChars + 1 : 0;
}

/** A row's short name, and where files follow each other, the divider above the first row of each. */
export function originLook(state: TextState, rows: readonly Row[], index: number): RowLook | undefined {
  const { origin, opens, continued } = rows[index]!;
  const { many } = state.file;
  if (!origin || !many) return undefined;
  const above = rows[index - 1]?.origin;
  const isFirst = many.kind !== 'merge' && (above ? above.part !== origin.part : opens);
  const tags: Tag[] = isFirst && many.kind === 'set' ? [{ label: origin.name, className: 'part-name' }] : [];
  if (many.kind !== 'set' && !continued)
    tags.push({ label: origin.label, className: `source-name ${colourOf(origin.source)}`, column: gapCells(state) });
  return { className: isFirst ? 'part-start' : undefined, tags };
}
