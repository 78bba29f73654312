import { basename, dirname } from 'node:path';
import { FathomError } from '#shared/errors';
import { spoolFolder } from '../base/folders';
import { choicesLike, makeText, whileIntact } from '../file/made-text';
import { OpenFile } from '../file/open-file';
import type { Viewed } from '../file/viewed';
import type { Write } from '../reorder/outlet';
import type { SortControl } from '../reorder/runs';
import { entriesOf, selectorOf } from '../search/selector';
import type { SurveyControl } from '../summary/survey';
import type { CallContext, Handlers } from './connection';
import type { Host } from './host';
import { inSteps } from './progress';
import type { Tab } from './tab';
import type { Workspace } from './workspace';

type SummaryMethod = 'patterns' | 'newPatterns' | 'patternAt' | 'offsetOfPart' | 'topValues' | 'sort' | 'compare';

/** More than anyone reads through. */
const LISTED_VALUES = 1000;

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

/** The calls that say what is in a log, and those that make another text of it. Their code loads when it is first wanted. */
export function createSummaryHandlers(
  workspace: Workspace,
  desktop: () => NonNullable<Host['desktop']>,
): Pick<Handlers, SummaryMethod> {
  const spool = { folder: spoolFolder(workspace.engine.folders) };

  /** Opens a tab for what `make` writes. */
  const openMade = async (
    tab: Tab,
    name: string,
    { signal, update }: Pick<CallContext<'sort' | 'compare'>, 'signal' | 'update'>,
    make: (write: Write, control: SortControl) => Promise<void>,
  ): Promise<void> => {
    const { file } = tab;
    const release = tab.hold();
    try {
      if (file.progress !== undefined) await file.loaded(undefined, signal);
      const control = { spool, signal, onProgress: inSteps((progress) => update({ progress })) };
      const supply = await file.withText((text) =>
        makeText(spool, (write) => whileIntact(text, file.name, () => make(write, control))),
      );
      try {
        workspace.openSubject({ name, supply }, { ...(await choicesLike(file)), at: '1' });
      } catch (error) {
        await supply.close();
        throw error;
      }
    } finally {
      release();
    }
  };

  return {
    async patterns({ tab, query }, { signal, update }) {
      const [{ findPatterns }, { file }] = [await import('../summary/patterns'), workspace.tab(tab)];
      return surveyed(file, signal, update, (control) => findPatterns(file.log, query, control));
    },
    async newPatterns({ tab, query, patterns }, { signal, update }) {
      const [{ findNew }, { file }] = [await import('../summary/patterns'), workspace.tab(tab)];
      const onProgress = inSteps((progress) => update({ progress }));
      return file.withText(() => findNew(file.log, query, patterns, { signal, onProgress }));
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

    async sort({ tab: id, query, order }, context) {
      const [{ writeSorted }, tab] = [await import('../reorder/sort'), workspace.tab(id)];
      const { file, info } = tab;
      const key = typeof order.by === 'string' ? order.by : order.by.name;
      await openMade(
        tab,
        `${info.name} by ${key}${order.reverse ? ', descending' : ''}`,
        context,
        async (write, control) => {
          const { log, text, name } = file;
          const entries = { log, name, query: await entriesOf(log, query), range: { start: 0, end: text.size } };
          await writeSorted(entries, order, write, control);
        },
      );
    },
    async compare({ tab: id, query, other: otherId }, context) {
      const [{ writeLacking }, tab] = [await import('../reorder/compare'), workspace.tab(id)];
      const { signal } = context;
      const { file, info } = tab;
      const [path] = otherId === undefined ? await desktop().pickFiles(info.path && dirname(info.path)) : [];
      if (otherId === undefined && path === undefined) return;
      const other =
        path === undefined
          ? workspace.tab(otherId!).file
          : await OpenFile.open(
              workspace.engine,
              { name: basename(path), path },
              { choice: {}, useCache: true, patient: true, signal },
            );
      try {
        if (other.progress !== undefined || path !== undefined) await other.loaded(undefined, signal);
        // Lines that it has in a part that could not be read would seem to be lacking.
        if (other.failure)
          throw new FathomError('io', `${other.name} could not be read whole. ${other.failure.message}`);
        await openMade(tab, `${info.name} not in ${other.name}`, context, async (write, control) => {
          const { log, text } = file;
          const lines = {
            text,
            query: await selectorOf(log, query),
            range: { start: 0, end: text.size },
            header: await log.tableHeader(),
          };
          await whileIntact(other.text, other.name, () => writeLacking(lines, other.text, write, control));
        });
      } finally {
        if (path !== undefined) await other.close();
      }
    },
  };
}
