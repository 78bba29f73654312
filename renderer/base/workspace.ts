import { create } from 'zustand';
import type { WorkspaceState } from '#shared/api/results';
import { DEFAULT_SETTINGS } from '#shared/api/settings';
import type { SettingsEdit } from '#shared/api/stored';
import { call } from './client';
import { report } from './toast';

/** The engine's tabs and settings, as last heard. */
export const useWorkspace = create<WorkspaceState & { loaded: boolean }>(() => ({
  loaded: false,
  host: window.fathom ? 'desktop' : 'browser',
  platform: '',
  command: 'fathom',
  tabs: [],
  canReopen: false,
  recent: [],
  settings: DEFAULT_SETTINGS,
}));

export function watchWorkspace(): void {
  const onUpdate = (state: WorkspaceState): void => {
    // Each update is a fresh copy. Keeping the old settings while they are equal spares the text a repaint.
    const { settings } = useWorkspace.getState();
    const same = JSON.stringify(settings) === JSON.stringify(state.settings);
    useWorkspace.setState({ ...state, settings: same ? settings : state.settings, loaded: true }, true);
  };
  call('watchWorkspace', {}, undefined, onUpdate).catch(report);
}

export function editSettings(edit: SettingsEdit): void {
  call('editSettings', { edit }).catch(report);
}
