import { isCancelled, messageFor } from '#shared/errors';
import type { Direction } from '#shared/range';
import { literal, patternProblem, type Pattern } from '#shared/search/pattern';
import type { Query } from '#shared/api/query';
import { callThroughChanges } from '../../base/client';
import { encodingLabel } from '../../base/controls/encoding-options';
import { EMPTY_PATTERN } from '../../base/controls/pattern-field';
import type { ScanState } from '../../base/controls/scan-progress';
import { focusText } from '../../base/overlay';
import { editSettings, useWorkspace } from '../../base/workspace';
import { notePlace, pendingJump, reveal } from '../../view/pane/jumps';
import type { Pane } from '../../view/pane/pane';
import { hasBeenShown, isFiltered, shownLines } from '../../view/pane/views';
import { collapseSelection, placeCaret, selectedText } from '../../view/selection/selection';
import { setOptions, type TextState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { watchScan } from '../../view/session/watch-scan';
import { whenChanged } from '../../view/session/when-changed';
import { awaitTurn, caretInPlay, findNearest, sayIfWrapped, screenEdge, stepLabel } from './steps';

/** The match that it has gone to is the pane's `hit`. */
export interface FindState extends ScanState {
  open: boolean;
  pattern: Pattern;
  /** Which of the matching lines holds the hit, once the scan has got there. */
  ordinal?: number;
  /** It was opened as in `less`, with this pattern: Enter gives the keyboard back to the text. */
  once?: Pattern;
}

export const findPart = statePart<FindState>({ open: false, pattern: EMPTY_PATTERN });

const findOf = ({ session }: Pane): FindState => findPart.of(session.get());
const setFind = ({ session }: Pane, change: Partial<FindState>): void => findPart.set(session, change);

/** The pattern of the find bar, while it is one to search for. */
export function activePattern({ open, pattern }: FindState): Pattern | undefined {
  return open && pattern.text && !patternProblem(pattern) ? pattern : undefined;
}

/** What "No matches" must own up to, since it has not seen all the text. */
export function reservation(pane: Pane, state: TextState): string {
  const { loading, format } = state.file;
  if (loading) return ' so far';
  if (state.floor > 0 || isFiltered(pane, state)) return ' in the lines on show';
  return format.mixedWith ? ` in the ${encodingLabel(format.encoding)} text` : '';
}

export function searchQuery(pane: Pane): Query | undefined {
  const pattern = activePattern(findOf(pane));
  if (!pattern) return undefined;
  const shown = shownLines(pane);
  return { ...shown, all: [pattern, ...shown.all] };
}

/**
 * Goes to the nearest match from an offset.
 * @param refining The pattern has only been changed, so going to its match is no new jump to remember or to announce.
 */
export async function findFrom(pane: Pane, from: number, direction: Direction = 1, refining = false): Promise<void> {
  const query = searchQuery(pane);
  if (!query) return;
  try {
    const hit = await findNearest(
      pane,
      query,
      from,
      direction,
      refining ? 'Searching…' : stepLabel('match', direction),
    );
    pane.set({ hit: hit && { start: hit.start, end: hit.end } });
    if (!hit) return;
    reveal(pane, hit, !refining);
    placeCaret(pane, hit.start);
    if (!refining) sayIfWrapped(hit, direction);
  } catch (error) {
    if (!isCancelled(error)) setFind(pane, { problem: messageFor(error) });
  }
}

export function setPattern(pane: Pane, pattern: Pattern): void {
  pendingJump(pane)?.cancel();
  if (!pane.get().hit || !findOf(pane).pattern.text) notePlace(pane);
  pane.set({ hit: undefined });
  setFind(pane, { open: true, pattern });
  void findFrom(pane, caretInPlay(pane) ?? screenEdge(pane, 1), 1, true);
}

export function openFind(pane: Pane, once = false): void {
  setFind(pane, { open: true, once: once ? findOf(pane).pattern : undefined });
  pane.session.set({ summoned: 'find' });
}

function addToHistory({ pattern }: FindState): void {
  const [latest] = useWorkspace.getState().settings.history;
  if (pattern.text && !patternProblem(pattern) && JSON.stringify(latest) !== JSON.stringify(pattern)) {
    editSettings({ kind: 'addHistory', pattern });
  }
}

export function closeFind(pane: Pane): void {
  pendingJump(pane)?.cancel();
  addToHistory(findOf(pane));
  pane.set({ hit: undefined });
  setFind(pane, { open: false, once: undefined });
  focusText();
}

export async function stepMatch(pane: Pane, direction: Direction): Promise<void> {
  const find = findOf(pane);
  if (!find.pattern.text) return openFind(pane);
  addToHistory(find);
  setFind(pane, { open: true });
  if (!(await awaitTurn(pane, stepLabel('match', direction)))) return;
  const caret = caretInPlay(pane);
  const from = direction > 0 && caret !== undefined && caret === pane.get().hit?.start ? caret + 1 : caret;
  await findFrom(pane, from ?? screenEdge(pane, direction), direction);
}

/** Enter in the field. */
export function submitFind(pane: Pane, direction: Direction): void {
  const find = findOf(pane);
  // Typing has already gone to the first match.
  if (find.once && find.once !== find.pattern && pane.get().hit && direction > 0) addToHistory(find);
  else void stepMatch(pane, direction);
  if (!find.once || !activePattern(find)) return;
  setFind(pane, { once: undefined });
  focusText();
}

export async function findSelection(pane: Pane, selectedIn: Pane): Promise<void> {
  const text = await selectedText(selectedIn);
  collapseSelection(selectedIn);
  setPattern(pane, { ...literal(text), matchCase: false });
}

/** Opens the find bar on the search that was remembered, and keeps that up to date. */
export function rememberSearch(pane: Pane): void {
  const { session } = pane;
  const { search } = session.get().options;
  if (search) setFind(pane, { open: true, pattern: search });
  whenChanged(
    session,
    (state) => activePattern(findPart.of(state)),
    (pattern) => pattern !== session.get().options.search && setOptions(session, { search: pattern }),
  );
}

/** Counts the matches of the find bar's pattern, and works out which of them the hit is. */
export function trackSearch(pane: Pane): void {
  const { session } = pane;
  whenChanged(
    session,
    ({ file }) => ({
      query: hasBeenShown(pane) && searchQuery(pane),
      generation: file.generation,
      log: searchQuery(pane)?.entry && file.log,
    }),
    ({ query }, signal) => {
      setFind(pane, { status: undefined, problem: undefined });
      if (query) watchScan(session, { query }, signal, (scan) => setFind(pane, scan));
    },
    [pane.store],
  );
  whenChanged(
    pane,
    ({ hit }) => ({ query: searchQuery(pane), offset: hit?.start }),
    ({ query, offset }, signal) => {
      setFind(pane, { ordinal: undefined });
      if (!query || offset === undefined) return;
      // A failure here is the scan's, which reports it.
      callThroughChanges('ordinal', { tab: session.tab.id, query, offset }, signal).then(
        (ordinal) => setFind(pane, { ordinal }),
        () => undefined,
      );
    },
    [session.store],
  );
}
