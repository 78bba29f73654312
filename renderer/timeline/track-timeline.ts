import { callThroughChanges } from '../api/client';
import { whenChanged, type Session } from '../session/session';

/** A growing log is sampled again, but no more often than this. */
const RESAMPLE_MS = 2000;

/** Keeps the session's idea of the log's clock and the course of its time up to date. */
export function trackTimeline(session: Session): void {
  whenChanged(
    session,
    ({ file, options }) => [options.dayFirst, file.generation, file.format.encoding, file.format.endingName] as const,
    ([dayFirst], signal) => {
      let sampledSize = -1;
      let resting = false;
      const sample = (): void => {
        const { file, area } = session.get();
        if (resting || signal.aborted || !area || file.size === sampledSize) return;
        resting = true;
        sampledSize = file.size;
        callThroughChanges('timeline', { tab: session.tab.id, dayFirst }, signal)
          .then((timeline) => {
            // The same clock keeps its object, so that the rows are not read again.
            const old = session.get().timeline?.clock;
            if (timeline && old && JSON.stringify(old) === JSON.stringify(timeline.clock)) timeline.clock = old;
            session.set({ timeline });
          })
          // A file that cannot be read says so where its rows should be.
          .catch(() => undefined)
          .finally(() => setTimeout(wake, RESAMPLE_MS));
      };
      const wake = (): void => {
        resting = false;
        sample();
      };
      signal.addEventListener('abort', session.store.subscribe(sample));
      sample();
    },
  );
}
