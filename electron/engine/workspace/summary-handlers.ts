import type { Patterns } from '#shared/api/summaries';
import type { Viewed } from '../file/viewed';
import type { SurveyControl } from '../summary/survey';
import type { Handlers } from './connection';
import { inSteps } from './progress';
import type { Workspace } from './workspace';

type SummaryMethod = 'patterns' | 'newPatterns' | 'patternAt' | 'offsetOfPart' | 'topValues';

/** More than anyone reads through. */
const LISTED_VALUES = 1000;

/** The page has them too, but they may be more than it can send back. */
const lastFound = new WeakMap<Viewed, { key: string; found: Patterns }>();

/** What has been unpacked so far gives the first estimate. A pipe has no end to wait for, so it is taken as it is. */
async function surveyed<Summary extends { isEstimate: boolean }>(
  file: Viewed,
  signal: AbortSignal,
  update: (update: { progress: number; estimate?: Summary }) => void,
  find: (control: SurveyControl<Summary>) => Promise<Summary>,
): Promise<Summary> {
  let progress = 0;
  const onEstimate = (estimate: Summary): void => update({ progress, estimate: { ...estimate, isEstimate: true } });
  if (file.progress !== undefined && file.loading) {
    // Whatever fails here fails again below, if all of the text does not mend it.
    await file.withText(() => find({ signal, onlySamples: true })).then(onEstimate, () => undefined);
    await file.loaded(undefined, signal);
  }
  const onProgress = inSteps((share) => update({ progress: (progress = share) }));
  return file.withText(() => find({ signal, onProgress, onEstimate }));
}

/** The calls that say what is in a log. Their code loads when it is first wanted. */
export function createSummaryHandlers(workspace: Workspace): Pick<Handlers, SummaryMethod> {
  return {
    async patterns({ tab, query }, { signal, update }) {
      const [{ findPatterns }, { file }] = [await import('../summary/patterns'), workspace.tab(tab)];
      const found = await surveyed(file, signal, update, (control) => findPatterns(file.log, query, control));
      lastFound.set(file, { key: JSON.stringify(query), found });
      return found;
    },
    async newPatterns({ tab, query }, { signal, update }) {
      const [{ findNew, findPatterns }, { file }] = [await import('../summary/patterns'), workspace.tab(tab)];
      const onProgress = inSteps((progress) => update({ progress }));
      const last = lastFound.get(file);
      return file.withText(async () => {
        const { patterns } =
          last?.key === JSON.stringify(query) ? last.found : await findPatterns(file.log, query, { signal });
        return findNew(
          file.log,
          query,
          patterns.map(({ pattern }) => pattern),
          { signal, onProgress },
        );
      });
    },
    async patternAt({ tab, offset }, { signal }) {
      const [{ patternAt }, { file }] = [await import('../summary/patterns'), workspace.tab(tab)];
      return file.withText(() => patternAt(file.log, offset, signal));
    },
    offsetOfPart: ({ tab, part, offset }) => workspace.tab(tab).file.log.parts?.offsetOf(part, offset) ?? offset,
    async topValues({ tab, query, column }, { signal, update }) {
      const [{ findTopValues }, { file }] = [await import('../summary/top-values'), workspace.tab(tab)];
      const options = { limit: LISTED_VALUES, name: file.name };
      return surveyed(file, signal, update, (control) =>
        findTopValues(file.log, query, column, { ...options, ...control }),
      );
    },
  };
}
