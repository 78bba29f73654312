import { unexcluded, type Query } from '#shared/api/query';
import type { RowShape, ViewSpec } from '#shared/api/requests';
import type { Selection } from '../export/selection';
import type { Viewed } from '../file/viewed';
import { EntryView } from '../rows/entry-view';
import { FilteredView, type Besides } from '../rows/filtered-view';
import { HexView } from '../rows/hex-view';
import { TextView } from '../rows/text-view';
import type { View } from '../rows/view';
import { WovenEntryView } from '../rows/woven-rows';
import type { Search } from '../search/search';
import { selectorOf } from '../search/selector';
import type { Tab } from './tab';

// What a page means by a view, as the engine's searches, rows and selections.

export async function searchOf(file: Viewed, query: Query): Promise<Search> {
  return file.search(await selectorOf(file.log, query));
}

async function besidesOf(file: Viewed, { query, context, also }: ViewSpec & { kind: 'filtered' }): Promise<Besides> {
  const among = context > 0 ? unexcluded(query) : undefined;
  return { context, also, among: among && (await searchOf(file, among)) };
}

export async function viewOf(
  { file, indexing }: Tab,
  spec: ViewSpec,
  shape: RowShape,
  signal: AbortSignal,
): Promise<View> {
  if (spec.kind === 'hex') return new HexView(file.text.source);
  const Entries = file.log.parts ? WovenEntryView : EntryView;
  if (spec.kind === 'text') return new Entries(new TextView(file.text, spec.floor, indexing.measure), file.log, shape);
  const [search, besides] = [await searchOf(file, spec.query), await besidesOf(file, spec)];
  return new Entries(new FilteredView(file.text, search, besides, indexing.measure, signal), file.log, shape);
}

export async function selectionOf(
  file: Viewed,
  view: ViewSpec,
  range = { start: 0, end: file.text.size },
): Promise<Selection> {
  const start = Math.max(range.start, view.kind === 'text' ? view.floor : 0);
  const filter =
    view.kind === 'filtered'
      ? { ...(await besidesOf(file, view)), query: await selectorOf(file.log, view.query) }
      : undefined;
  return { range: { start, end: Math.min(range.end, file.text.size) }, filter };
}
