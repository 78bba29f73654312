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

/** The matches of each regex in each text that is in the window. */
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

/** Says which regexes are wanted for which texts. All else is forgotten, and stopped if it is running. */
export function wantMatches(patterns: readonly Pattern[], rawEscapes: boolean, texts: string[]): void {
  const wanted = new Set(texts);
  queue = patterns.filter(({ regex }) => regex).map((pattern) => ({ pattern, rawEscapes, texts }));
  known = new Map(
    queue.map(({ pattern }) => {
      const key = cacheKey(pattern, rawEscapes);
      return [key, new Map([...(known.get(key) ?? [])].filter(([text]) => wanted.has(text)))];
    }),
  );
  if (running && !known.has(running.key)) stopWorker();
  runNext();
}

/** Nothing until the worker has answered for this text. */
export function matchesIn(text: string, pattern: Pattern, rawEscapes: boolean): Range[] | undefined {
  return pattern.regex
    ? known.get(cacheKey(pattern, rawEscapes))?.get(text)
    : runMatchJob({ pattern, rawEscapes, texts: [text] })[0];
}
