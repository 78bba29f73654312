import { create } from 'zustand';
import type { TabInfo, TabStatus } from '#shared/api/results';
import { isCancelled, messageFor } from '#shared/errors';
import { call } from '../../base/client';
import { closeOverlay } from '../../base/overlay';
import { report, showToast, useToast } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { FEATURES, type Target } from '../../features/feature';
import { focusedPane } from '../../view/pane/focus';
import type { Pane } from '../../view/pane/pane';
import { setFile } from '../../view/session/session';
import { startSession } from './start-session';

interface OpenTab {
  /** Until the file is ready; from then on the session has its status. */
  unready?: Exclude<TabStatus, { phase: 'ready' }>;
  /** Its text, and with that its session. */
  main?: Pane;
  /** It grew while another tab was in front. */
  grown?: boolean;
}

export const useOpenTabs = create<Record<number, OpenTab>>(() => ({}));

function activePane(): Pane | undefined {
  const { activeTab } = useWorkspace.getState();
  return activeTab === undefined ? undefined : useOpenTabs.getState()[activeTab]?.main;
}

/** What a command on a file would work on just now. */
export function activeTarget(): Target | undefined {
  const main = activePane();
  return main && { session: main.session, main, focused: focusedPane(main) };
}

function watchTab(tab: TabInfo, signal: AbortSignal): void {
  const set = (open: OpenTab): void => useOpenTabs.setState({ [tab.id]: open });
  const onStatus = (status: TabStatus): void => {
    const { main, grown } = useOpenTabs.getState()[tab.id] ?? {};
    if (status.phase !== 'ready') return set({ unready: status });
    if (!main) return set({ main: startSession(tab, status, signal) });
    const grew = status.size > main.session.get().file.size && status.loading?.progress === undefined;
    if (grew && !grown && main !== activePane()) set({ main, grown: true });
    setFile(main.session, status);
  };
  call('watchTab', { tab: tab.id }, signal, onStatus).catch((error: unknown) => {
    if (!isCancelled(error)) set({ unready: { phase: 'failed', message: messageFor(error) } });
  });
}

/** Keeps a session for each of the engine's tabs. */
export function trackTabs(): void {
  const watches = new Map<number, AbortController>();
  useWorkspace.subscribe(({ tabs, activeTab }, before) => {
    for (const [id, watch] of watches) {
      if (tabs.some((tab) => tab.id === id)) continue;
      watch.abort();
      watches.delete(id);
      useOpenTabs.setState(({ [id]: _closed, ...others }) => others, true);
    }
    for (const tab of tabs.filter(({ id }) => !watches.has(id))) {
      const watch = new AbortController();
      watches.set(tab.id, watch);
      watchTab(tab, watch.signal);
    }
    if (activeTab === before.activeTab) return;
    closeOverlay();
    // Its action would work on whichever tab is in front.
    if (useToast.getState().toast?.action) showToast(undefined);
    const main = activePane();
    if (main) useOpenTabs.setState({ [main.session.tab.id]: { main } });
  });
}

export function closeTab(tab: number): void {
  const main = useOpenTabs.getState()[tab]?.main;
  if (main) for (const feature of FEATURES) feature.beforeClose?.(main);
  call('closeTab', { tab }).catch(report);
}

/** Shows the tab that is `step` places from the active one, going round at the ends. */
export function cycleTabs(step: number): void {
  const { tabs, activeTab } = useWorkspace.getState();
  const next = tabs.at((tabs.findIndex(({ id }) => id === activeTab) + step) % tabs.length);
  if (next) call('activateTab', { tab: next.id }).catch(report);
}

export function shiftTab(tab: number, step: number): void {
  const index = useWorkspace.getState().tabs.findIndex(({ id }) => id === tab) + step;
  call('moveTab', { tab, index: Math.max(0, index) }).catch(report);
}
