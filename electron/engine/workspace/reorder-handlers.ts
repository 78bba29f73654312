import { basename, dirname } from 'node:path';
import { termsOf } from '#shared/api/query';
import type { Params } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { spoolFolder } from '../base/folders';
import { choicesLike, makeText, whileIntact } from '../file/made-text';
import { OpenFile } from '../file/open-file';
import type { Viewed } from '../file/viewed';
import type { Write } from '../reorder/outlet';
import type { SortControl } from '../reorder/runs';
import { entriesOf, selectorOf } from '../search/selector';
import { Spool } from '../source/spool';
import { anchorAt } from '../store/anchor';
import type { CallContext, Handlers } from './connection';
import type { Host } from './host';
import { inSteps } from './progress';
import type { Workspace } from './workspace';

type Context = CallContext<'sort'> | CallContext<'compare'>;

/** Opens a tab for what `make` writes, unless that gives false. */
async function openMade(
  workspace: Workspace,
  { tab: id, query, options }: Omit<Params<'sort'>, 'order'>,
  what: string,
  { signal, update }: Context,
  make: (file: Viewed, write: Write, control: SortControl) => Promise<boolean | void>,
): Promise<boolean> {
  const tab = workspace.tab(id);
  const { file, info } = tab;
  const spool = { folder: spoolFolder(workspace.engine.folders) };
  const control = { spool, signal, onProgress: inSteps((progress) => update({ progress })) };
  const release = tab.hold();
  let [isWanted, isOpen] = [true, false];
  const fill = async (write: Write): Promise<void> => void (isWanted = (await make(file, write, control)) !== false);
  const supply = await (file.progress === undefined ? Promise.resolve() : file.loaded(undefined, signal))
    .then(() => file.withText((text) => makeText(spool, (write) => whileIntact(text, file.name, () => fill(write)))))
    .finally(release);
  try {
    if (!isWanted) return false;
    const { choice, logChoice: log, modifiedAt } = await choicesLike(file);
    const name = `${info.name}${(query.entry ?? termsOf(query)[0]) ? ', filtered,' : ''} ${what}`;
    const start = { anchor: await anchorAt(new Spool(supply), 0), options, choice, log };
    workspace.openSubject({ name, supply }, { start, choice, logChoice: log, modifiedAt });
    return (isOpen = true);
  } finally {
    if (!isOpen) await supply.close();
  }
}

async function compare(
  workspace: Workspace,
  params: Params<'compare'>,
  other: Viewed,
  context: Context,
): Promise<boolean> {
  const { writeLacking } = await import('../reorder/compare');
  if (other.progress !== undefined) await other.loaded(undefined, context.signal);
  // Lines that it has in a part that could not be read would seem to be lacking.
  if (other.failure) throw new FathomError('io', `${other.name} could not be read whole. ${other.failure.message}`);
  return other.withText((theirs) =>
    openMade(workspace, params, `not in ${other.name}`, context, async ({ log, text }, write, control) => {
      const [query, header] = [await selectorOf(log, params.query), await log.tableHeader()];
      const lines = { text, query, header, range: { start: 0, end: text.size } };
      return whileIntact(theirs, other.name, () => writeLacking(lines, theirs, write, control));
    }),
  );
}

/** The calls that make another text of a tab's lines. Their code loads when it is first wanted. */
export function createReorderHandlers(
  workspace: Workspace,
  desktop: () => NonNullable<Host['desktop']>,
): Pick<Handlers, 'sort' | 'compare'> {
  return {
    async sort({ order, ...params }, context) {
      const { writeSorted } = await import('../reorder/sort');
      const what = `by ${typeof order.by === 'string' ? order.by : order.by.name}${order.reverse ? ', descending' : ''}`;
      await openMade(workspace, params, what, context, async ({ log, text, name }, write, control) => {
        const query = await entriesOf(log, params.query);
        await writeSorted({ log, name, query, range: { start: 0, end: text.size } }, order, write, control);
      });
    },
    async compare(params, context) {
      if (params.other !== undefined)
        return { hasAll: !(await compare(workspace, params, workspace.tab(params.other).file, context)) };
      const { info } = workspace.tab(params.tab);
      const [path] = await desktop().pickFiles(info.path && dirname(info.path));
      if (path === undefined) return { hasAll: false };
      const options = { choice: {}, useCache: true, patient: true, signal: context.signal };
      const other = await OpenFile.open(workspace.engine, { name: basename(path), path }, options);
      return { hasAll: !(await compare(workspace, params, other, context).finally(() => other.close())) };
    },
  };
}
