import { create } from 'zustand';
import { limits } from '#shared/limits';
import type { Range } from '#shared/range';
import type { Pattern } from '#shared/search/pattern';
import { runMatchJob, type MatchJob } from './match-job';

// A literal is matched on the spot. A regex may never finish, so it runs in a worker that can be ended.

/** `answers` goes up when the worker has answered. `tooSlow` holds the keys of the patterns that were stopped. */
export const useMatcher = create(() => ({ answers: 0, tooSlow: [] as string[] }));

export const patternKey = ({ text, regex, matchCase, wholeWord }: Pattern): string =>
  JSON.stringify([text, regex, matchCase, wholeWord]);
const cacheKey = (pattern: Pattern, rawEscapes: boolean): string => `${rawEscapes}${patternKey(pattern)}`;

/** What each pane wants matched. */
const wishes = new Map<object, MatchJob[]>();
/** The matches of each regex in each text that is wanted. */
let known = new Map<string, Map<string, Range[]>>();
let queue: MatchJob[] = [];
let worker: Worker | undefined;
let running: { key: string; timer: ReturnType<typeof setTimeout> } | undefined;

function stopWorker(): void {
  worker?.terminate();
  clearTimeout(running?.timer);
  worker = running = undefined;
}

function runNext(): void {
  const next = running ? undefined : queue.shift();
  if (!next) return;
  const key = cacheKey(next.pattern, next.rawEscapes);
  const job = { ...next, texts: next.texts.filter((text) => !known.get(key)?.has(text)) };
  if (job.texts.length === 0 || useMatcher.getState().tooSlow.includes(patternKey(job.pattern))) return runNext();

  const giveUp = (): void => {
    stopWorker();
    useMatcher.setState(({ tooSlow }) => ({ tooSlow: [...tooSlow, patternKey(job.pattern)] }));
    runNext();
  };
  running = { key, timer: setTimeout(giveUp, limits.patternMs) };
  worker ??= new Worker(new URL('./match-worker.ts', import.meta.url));
  worker.onerror = giveUp;
  worker.onmessage = ({ data }: MessageEvent<Range[][]>) => {
    clearTimeout(running?.timer);
    running = undefined;
    job.texts.forEach((text, i) => known.get(key)?.set(text, data[i]!));
    useMatcher.setState(({ answers }) => ({ answers: answers + 1 }));
    runNext();
  };
  worker.postMessage(job);
}

/** Says all that a pane wants matched from now on. What no pane wants is forgotten, and stopped if it is running. */
export function wantMatches(pane: object, jobs: MatchJob[]): void {
  if (jobs.length > 0) wishes.set(pane, jobs);
  else wishes.delete(pane);
  queue = [...wishes.values()].flat().filter(({ pattern }) => pattern.regex);
  const before = known;
  known = new Map();
  for (const { pattern, rawEscapes, texts } of queue) {
    const key = cacheKey(pattern, rawEscapes);
    const kept = known.get(key) ?? new Map<string, Range[]>();
    known.set(key, kept);
    for (const text of texts) {
      const matches = before.get(key)?.get(text);
      if (matches) kept.set(text, matches);
    }
  }
  if (running && !known.has(running.key)) stopWorker();
  runNext();
}

/** Nothing until the worker has answered for this text. */
export function matchesIn(text: string, pattern: Pattern, rawEscapes: boolean): Range[] | undefined {
  return pattern.regex
    ? known.get(cacheKey(pattern, rawEscapes))?.get(text)
    : runMatchJob({ pattern, rawEscapes, texts: [text] })[0];
}
