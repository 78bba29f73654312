import type { TimeSpan } from '#shared/api/query';
import type { Params } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { formatSize, plural } from '#shared/quantities';
import type { Range } from '#shared/range';
import { call } from '../../base/client';
import { showToast } from '../../base/toast';
import { refuseAfterLensFailure } from '../../view/pane/failed-lens';
import type { Pane } from '../../view/pane/pane';
import { runTask } from '../../view/session/tasks';

/** What the dialog opens with. */
export interface ExportOffer {
  pane: Pane;
  span?: TimeSpan;
}

export interface ExportRequest extends Omit<Params<'export'>, 'tab'> {
  /** Positions as the user writes them, instead of a range. Both lines are included. */
  between?: { from?: string; to?: string };
}

async function rangeBetween(
  { session, scroller }: Pane,
  { from, to }: NonNullable<ExportRequest['between']>,
  signal: AbortSignal,
): Promise<Range> {
  const tab = session.tab.id;
  const { options, file } = session.get();
  const lineAt = async (position: string, near: number): Promise<Range> => {
    const offset = await call('locate', { tab, position, near, zone: options.zone }, signal);
    return call('lineRange', { tab, offset }, signal);
  };
  const start = from ? (await lineAt(from, scroller.topOffset)).start : 0;
  const end = to ? (await lineAt(to, start)).end : file.size;
  if (end <= start && from && to) throw new FathomError('invalid', `${to} comes before ${from}.`);
  return { start, end };
}

function download(url: string): void {
  Object.assign(document.createElement('a'), { href: url, download: '' }).click();
}

export async function runExport(pane: Pane, { between, ...request }: ExportRequest): Promise<void> {
  refuseAfterLensFailure();
  const { session } = pane;
  let progress: number | undefined;
  const outcome = await runTask(
    session,
    'export',
    { label: 'Exporting…', progress: () => progress },
    async (signal) => {
      const range = between ? await rangeBetween(pane, between, signal) : request.range;
      return call('export', { ...request, tab: session.tab.id, range }, signal, (update) => {
        if ('downloadUrl' in update) download(update.downloadUrl);
        else progress = update.progress;
      });
    },
  );
  if (!outcome) return;
  const { paths, bytes, warning } = outcome;
  const target =
    paths.length > 1 ? ` in ${plural(paths.length, 'part')}, from ${paths[0]}` : paths[0] ? ` to ${paths[0]}` : '';
  showToast({
    message: `Exported ${formatSize(bytes)}${target}.${warning ? ` ${warning}` : ''}`,
    failure: warning !== undefined,
  });
}
