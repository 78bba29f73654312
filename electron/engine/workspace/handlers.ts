import { basename, dirname, join } from 'node:path';
import { parsePosition } from '#shared/api/position';
import { applyEdit, checkEdit } from '#shared/api/settings';
import { FathomError } from '#shared/errors';
import { versions } from '../base/versions';
import { locate } from '../file/locate';
import { readLineText } from '../lines/line-text';
import type { TextFile } from '../lines/text-file';
import { closeTimeline } from '../log/close-timeline';
import { checkRows } from '../rows/check-rows';
import { readPage } from '../rows/view';
import type { Tally } from '../scan/tally';
import type { Handlers } from './connection';
import type { Host } from './host';
import { previewLog, saveFormat } from './log-formats';
import { createManyHandlers } from './many-handlers';
import { inSteps } from './progress';
import { createReorderHandlers } from './reorder-handlers';
import { createSummaryHandlers } from './summary-handlers';
import { searchOf, selectionOf, viewOf } from './views';
import type { Workspace } from './workspace';

/** The least time between two updates of one kind: often enough to look live, seldom enough to cost little. */
const STATUS_PAUSE_MS = 40;
const SEARCH_PAUSE_MS = 80;
const LEVELS_PAUSE_MS = 250;
/** Each update paints a frame, which a jump would have to wait for. So a long scan reports seldom while the user moves. */
const MOVING = { pauseMs: 500, blocksLeft: 4096 };
const SAMPLE_LOG_BYTES = 48 * 1024 * 1024;

/** It comes from the file's own name, never from a member's. */
function exportNameFor(name: string): string {
  return name
    .replace(/(\.(gz|zst|xz|bz2))+$/, '')
    .replace(/\.(zip|tar|t[gxb]z2?)$/, '.log')
    .replace(/(\.[^.]*)?$/, '-export$1');
}

/** What each call does. A handler only joins parts of the engine; none holds state. */
export function createHandlers(workspace: Workspace): Handlers {
  const { formats } = workspace.documents;
  const textOf = (tab: number): TextFile => workspace.tab(tab).file.text;
  const pauseFor = ({ blocksLeft, inUse }: Tally, usual: number): number =>
    inUse && workspace.engine.runner.isMoving && blocksLeft > MOVING.blocksLeft ? MOVING.pauseMs : usual;
  const desktop = (): NonNullable<Host['desktop']> => {
    if (!workspace.host.desktop)
      throw new FathomError('unsupported', 'A browser can show only the files named on the command line.');
    return workspace.host.desktop;
  };

  return {
    ...createManyHandlers(workspace, desktop),
    ...createSummaryHandlers(workspace),
    ...createReorderHandlers(workspace, desktop),
    watchWorkspace: (_, { signal, update }) => workspace.changed.watch(() => update(workspace.state()), 0, signal),
    editSettings({ edit }) {
      checkEdit(workspace.documents.settings.value, edit);
      workspace.documents.settings.update((settings) => applyEdit(settings, edit));
    },
    dismissWarning: () => workspace.warn(undefined),
    reportInternalError: ({ part, ...failure }) => workspace.internalErrors.add({ code: 'internal', ...failure }, part),
    dismissInternalError: () => workspace.internalErrors.dismiss(),
    about: () => ({ versions: versions(), errorLog: workspace.internalErrors.log.path }),
    async pickFiles({ folder }) {
      const [latest] = workspace.recent;
      for (const path of await desktop().pickFiles(latest && dirname(latest), folder)) await workspace.openPath(path);
    },
    async openRecent({ path }) {
      if (!workspace.recent.includes(path)) throw new FathomError('permission', 'That is not one of the recent files.');
      await workspace.openPath(path);
    },
    async openSample() {
      const path = join(workspace.engine.folders.cache, 'sample.log');
      await (await import('../sample/sample-log')).ensureSampleLog(path, SAMPLE_LOG_BYTES);
      await workspace.openPath(path);
    },
    clearCache: async () => (await import('../store/cache')).clearCache(workspace.engine.folders),
    reopenClosed: () => workspace.reopenClosed(),
    activateTab: ({ tab }) => workspace.activate(workspace.tab(tab)),
    moveTab: ({ tab, index }) => workspace.move(workspace.tab(tab), index),
    closeTab: ({ tab }) => workspace.closeTab(workspace.tab(tab)),
    showInFolder({ tab }) {
      const { path } = workspace.tab(tab).info;
      if (path) desktop().showInFolder(path);
    },
    notify({ tab: id, title, body }) {
      const tab = workspace.tab(id);
      desktop().notify({
        title,
        body,
        onClick: () => workspace.tabs.includes(tab) && workspace.activate(tab),
        onFailure: (reason) =>
          workspace.warnOnce(`A notification could not be shown (${reason}), so alerts only mark their tab.`),
      });
    },
    checkMenuItems: ({ commands }) => desktop().checkMenuItems(commands),

    watchTab({ tab: id }, { signal, update }) {
      const tab = workspace.tab(id);
      return tab.changed.watch(
        async () => update(await tab.status()),
        () =>
          tab.isReady ? pauseFor(tab.file.text.lines.tally, STATUS_PAUSE_MS) : tab.isUnpacking ? STATUS_PAUSE_MS : 0,
        signal,
      );
    },
    setLoading: ({ tab, loading }) => workspace.tab(tab).setLoading(loading),
    members: ({ tab, from }) => workspace.tab(tab).listing.membersFrom(from),
    openMembers: ({ tab, names }) => workspace.openMembers(workspace.tab(tab), names),
    setIndexing: ({ tab, indexing }) => workspace.tab(tab).indexing.setRunning(indexing),
    async setFormat({ tab, choice }) {
      await workspace.tab(tab).file.setChoice(choice);
      await Promise.all(workspace.partsLike(workspace.tab(tab)).map(({ file }) => file.setChoice(choice)));
    },
    previewLog: ({ tab, choice, near }) => previewLog(workspace.tab(tab).file.log, choice, near, formats.value),
    async setLogFormat({ tab: id, choice, saveAs }) {
      const tab = workspace.tab(id);
      if (saveAs) await saveFormat(formats, saveAs, tab.file.log, choice);
      await tab.setLogChoice(saveAs ? { name: saveAs } : choice);
      for (const { shown } of workspace.partsLike(tab)) shown.setLogChoice(tab.file.logChoice);
      if (saveAs) workspace.chooseLogsAgain();
    },
    removeLogFormat({ name }) {
      formats.update((all) => all.filter((other) => other.name !== name));
      workspace.chooseLogsAgain(name);
    },
    switchFile: ({ tab }) => workspace.tab(tab).switchFile(),
    letGo: ({ tab }) => workspace.tab(tab).letGo(),
    remember: ({ tab, offset, options, served }) => workspace.tab(tab).remember(offset, options, served),

    async rows({ tab: id, view, shape = {}, offset, before, after, again }, { signal }) {
      const tab = workspace.tab(id);
      workspace.engine.runner.makeRoom(!again);
      const { text } = tab.file;
      const page = await readPage(await viewOf(tab, view, shape, signal), offset, before, after, shape.headerEnd);
      // The rows are shown meanwhile, and read again if the encoding changes.
      checkRows(text, page.rows).catch(() => undefined);
      return page;
    },
    async locate({ tab, position: input, near, zone }, { signal, update }) {
      const { file } = workspace.tab(tab);
      const position = parsePosition(input);
      if (file.progress !== undefined) await file.loaded(position, signal);
      const onProgress = inSteps((progress) => update({ progress }));
      return file.withText(() => locate(file.log, position, { near, zone, signal, onProgress }));
    },
    lineRange: ({ tab, offset }, { signal }) =>
      workspace.tab(tab).file.withText(async ({ lines }) => ({
        start: await lines.step(offset, 0, signal),
        end: await lines.step(offset, 1, signal),
      })),
    lineText: ({ tab, offset }) => readLineText(textOf(tab), offset),
    timeline: ({ tab, period }, { signal }) => closeTimeline(workspace.tab(tab).file.log, period, signal),
    async watchLevels({ tab, edges, scanning }, { signal, update }) {
      const { file } = workspace.tab(tab);
      const levels = await file.levels();
      levels.tally.retry();
      const release = scanning ? levels.tally.hold() : undefined;
      await levels.watch(file.log, edges, LEVELS_PAUSE_MS, signal, update).finally(release);
    },

    async watchSearch({ tab, query, edges, quantiles }, { signal, update }) {
      const search = await searchOf(workspace.tab(tab).file, query);
      const release = search.tally.hold();
      const report = async (): Promise<void> => {
        await search.catchUp();
        const status = search.status();
        if (edges) status.spread = await search.spread(edges, signal);
        if (quantiles) status.quantiles = await search.quantiles(signal);
        update(status);
      };
      await search.tally.changed.watch(report, () => pauseFor(search.tally, SEARCH_PAUSE_MS), signal).finally(release);
    },
    async find({ tab, query, from, direction }, { signal, update }) {
      const search = await searchOf(workspace.tab(tab).file, query);
      const timer = setInterval(() => update({ progress: search.tally.progress }), SEARCH_PAUSE_MS);
      return search.find(from, direction, signal).finally(() => clearInterval(timer));
    },
    async ordinal({ tab, query, offset }, { signal }) {
      const { file } = workspace.tab(tab);
      return (await searchOf(file, query)).ordinal(await file.text.lines.step(offset, 0, signal), signal);
    },

    bookmarks: ({ tab }) => workspace.tab(tab).bookmarks.list(textOf(tab)),
    async putBookmark({ tab, offset, note, id }) {
      await workspace.tab(tab).bookmarks.put(textOf(tab), offset, note, id);
      workspace.tab(tab).noteBookmarksChanged();
    },
    removeBookmark({ tab, id }) {
      workspace.tab(tab).bookmarks.remove(id);
      workspace.tab(tab).noteBookmarksChanged();
    },

    async copy({ tab, view, range, numbered, rawEscapes }, { signal, update }) {
      const { copyHex, copyText } = await import('../export/copy');
      const { file } = workspace.tab(tab);
      const onProgress = inSteps((progress) => update({ progress }));
      return file.withText(async (text) =>
        view.kind === 'hex'
          ? copyHex(text, range)
          : copyText(text, await selectionOf(file, view, range), { numbered, rawEscapes, signal, onProgress }),
      );
    },
    writeClipboard: ({ text }) => desktop().writeClipboard(text),
    async export({ tab, view, range, conversion, splitBytes }, { signal, update }) {
      const [{ Export }, { identitiesOf }, { withTableHeader }] = await Promise.all([
        import('../export/export'),
        import('../export/file-sink'),
        import('../export/selection'),
      ]);
      const { file, info } = workspace.tab(tab);
      if (!range && file.progress !== undefined) await file.loaded(undefined, signal);
      const spec = {
        ...(await withTableHeader(file.log, await selectionOf(file, view, range))),
        conversion,
        rawBytes: view.kind === 'hex',
        marksLines: splitBytes !== undefined,
      };
      const job = new Export(file.text, spec);
      const release = workspace.tab(tab).hold();
      const paths = await workspace.host
        .deliverExport({
          job,
          splitBytes,
          signal,
          suggestedName: exportNameFor(
            info.many && info.many !== 'set' ? 'merge.log' : basename(info.path ?? info.name),
          ),
          folder: info.path && dirname(info.path),
          protectedFiles: () => identitiesOf(workspace.tabs.flatMap((other) => other.files)),
          onDownloadUrl: (downloadUrl) => update({ downloadUrl }),
          onProgress: inSteps((progress) => update({ progress })),
        })
        .finally(release);
      return paths && { paths, bytes: job.bytes, warning: job.warning };
    },
  };
}
