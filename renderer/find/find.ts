import { isCancelled, toFailure } from '#shared/errors';
import type { Direction } from '#shared/range';
import { literal, patternProblem, type Pattern } from '#shared/search/pattern';
import type { Hit, Query } from '#shared/search/query';
import { callThroughChanges } from '../api/client';
import { focusText } from '../app/overlay';
import { say } from '../app/toast';
import { editSettings, useWorkspace } from '../app/workspace';
import { shownLines } from '../filters/queries';
import { notePlace, reveal } from '../navigation/jumps';
import { collapseSelection, placeCaret, selectedText } from '../selection/selection';
import { whenChanged, type FindState, type Session, type SessionState } from '../session/session';
import { runTask } from '../session/tasks';
import { isOnScreen, rowAt, visibleBytes } from '../viewport/on-screen';
import { watchScan } from './watch-scan';

const TURN_POLL_MS = 5;
const TURN_PATIENCE_MS = 250;

function setFind(session: Session, change: Partial<FindState>): void {
  session.set({ find: { ...session.get().find, ...change } });
}

/** The pattern of the find bar, while it is one to search for. */
export function activePattern({ open, pattern }: FindState): Pattern | undefined {
  return open && pattern.text && !patternProblem(pattern) ? pattern : undefined;
}

function searchQuery(state: SessionState): Query | undefined {
  const pattern = activePattern(state.find);
  const shown = shownLines(state);
  return pattern && { ...shown, all: [pattern, ...shown.all] };
}

/** The caret while it is in sight or a jump is on its way there, and else nothing. */
function caretInPlay({ scroller, get }: Session): number | undefined {
  const frame = scroller.frame.getState();
  const { caret } = get();
  return caret !== undefined && (frame.jumping ? scroller.topOffset === caret : isOnScreen(frame, caret))
    ? caret
    : undefined;
}

/** Where a search starts if there is no caret to start from: at the edge of the screen behind it. */
function screenEdge({ scroller }: Session, direction: Direction): number {
  const frame = scroller.frame.getState();
  return direction > 0 || frame.jumping ? scroller.topOffset : visibleBytes(frame).end;
}

function findNearest(
  session: Session,
  query: Query,
  from: number,
  direction: Direction,
  label: string,
): Promise<Hit | undefined> {
  let progress: number | undefined;
  return runTask(session, 'jump', { label, progress: () => progress }, (signal) =>
    callThroughChanges(
      'find',
      { tab: session.tab.id, query, from, direction },
      signal,
      (update) => ({ progress } = update),
    ),
  );
}

function stepLabel(what: 'match' | 'error', direction: Direction): string {
  return `Looking for the ${direction > 0 ? 'next' : 'previous'} ${what}…`;
}

/** A key that is pressed again waits for the step before it. If that takes long, it runs on and this press is dropped. */
async function awaitTurn(session: Session, label: string): Promise<boolean> {
  for (let waited = 0; session.get().tasks.jump?.label === label; waited += TURN_POLL_MS) {
    if (waited >= TURN_PATIENCE_MS) return false;
    await new Promise((done) => setTimeout(done, TURN_POLL_MS));
  }
  return true;
}

function sayIfWrapped({ wrapped }: Hit, direction: Direction): void {
  if (wrapped) say(`Went on from the ${direction > 0 ? 'start' : 'end'} of the file.`);
}

/**
 * Goes to the nearest match from an offset.
 * @param refining The pattern has only been changed, so going to its match is no new jump to remember or to announce.
 */
export async function findFrom(
  session: Session,
  from: number,
  direction: Direction = 1,
  refining = false,
): Promise<void> {
  const query = searchQuery(session.get());
  if (!query) return;
  try {
    const hit = await findNearest(
      session,
      query,
      from,
      direction,
      refining ? 'Searching…' : stepLabel('match', direction),
    );
    setFind(session, { hit: hit && { start: hit.start, end: hit.end } });
    if (!hit) return;
    reveal(session, hit, !refining);
    placeCaret(session, hit.start);
    if (!refining) sayIfWrapped(hit, direction);
  } catch (error) {
    if (!isCancelled(error)) setFind(session, { problem: toFailure(error).message });
  }
}

export function setPattern(session: Session, pattern: Pattern): void {
  session.get().tasks.jump?.cancel();
  const { hit, pattern: old } = session.get().find;
  if (!hit || !old.text) notePlace(session);
  setFind(session, { open: true, pattern, hit: undefined });
  void findFrom(session, caretInPlay(session) ?? screenEdge(session, 1), 1, true);
}

export function openFind(session: Session): void {
  session.set({ find: { ...session.get().find, open: true }, summoned: 'find' });
}

function addToHistory({ pattern }: FindState): void {
  const [latest] = useWorkspace.getState().settings.history;
  if (pattern.text && !patternProblem(pattern) && JSON.stringify(latest) !== JSON.stringify(pattern)) {
    editSettings({ kind: 'addHistory', pattern });
  }
}

export function closeFind(session: Session): void {
  session.get().tasks.jump?.cancel();
  addToHistory(session.get().find);
  setFind(session, { open: false, hit: undefined });
  focusText();
}

export async function stepMatch(session: Session, direction: Direction): Promise<void> {
  const { find } = session.get();
  if (!find.pattern.text) return openFind(session);
  addToHistory(find);
  setFind(session, { open: true });
  if (!(await awaitTurn(session, stepLabel('match', direction)))) return;
  const caret = caretInPlay(session);
  const from = direction > 0 && caret !== undefined && caret === session.get().find.hit?.start ? caret + 1 : caret;
  await findFrom(session, from ?? screenEdge(session, direction), direction);
}

export async function findSelection(session: Session): Promise<void> {
  const text = await selectedText(session);
  collapseSelection(session);
  setPattern(session, { ...literal(text), matchCase: false });
}

export async function stepError(session: Session, direction: Direction): Promise<void> {
  if (!(await awaitTurn(session, stepLabel('error', direction)))) return;
  const query: Query = { ...shownLines(session.get()), level: { atLeast: 'error', wholeEntry: false } };
  const caret = caretInPlay(session);
  const row = caret === undefined ? undefined : rowAt(session.scroller.frame.getState(), caret);
  const pastCaret = direction > 0 ? (row?.end ?? (caret ?? 0) + 1) : (row?.offset ?? caret ?? 0);
  const from = caret === undefined ? screenEdge(session, direction) : pastCaret;
  const hit = await findNearest(session, query, from, direction, stepLabel('error', direction));
  if (!hit) return say(`There are no errors${session.get().file.loading ? ' so far' : ''}.`);
  reveal(session, { start: hit.start, end: hit.start });
  placeCaret(session, hit.start);
  sayIfWrapped(hit, direction);
}

/** Counts the matches of the find bar's pattern, and works out which of them the hit is. */
export function trackSearch(session: Session): void {
  whenChanged(
    session,
    (state) => ({ query: searchQuery(state), generation: state.file.generation }),
    ({ query }, signal) => {
      setFind(session, { status: undefined, problem: undefined });
      if (query) watchScan(session, query, signal, (scan) => setFind(session, scan));
    },
  );
  whenChanged(
    session,
    (state) => ({ query: searchQuery(state), offset: state.find.hit?.start }),
    ({ query, offset }, signal) => {
      setFind(session, { ordinal: undefined });
      if (!query || offset === undefined) return;
      // A failure here is the scan's, which reports it.
      callThroughChanges('ordinal', { tab: session.tab.id, query, offset }, signal).then(
        (ordinal) => setFind(session, { ordinal }),
        () => undefined,
      );
    },
  );
}
