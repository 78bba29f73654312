import { COMMAND_IDS, type CommandId } from '#shared/commands';
import { call } from '../../base/client';
import { copyToClipboard } from '../../base/clipboard';
import { isChecked, runCommand } from '../../base/commands';
import { IS_MAC, inField } from '../../base/keys';
import { useOverlay } from '../../base/overlay';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { activeTarget, useOpenTabs } from '../tabs/open-tabs';

/** What is selected in a text field or a panel, which the browser keeps and not the session. */
function browserSelection(): string {
  const field = document.activeElement;
  return field instanceof HTMLInputElement && field.selectionStart !== null
    ? field.value.slice(field.selectionStart, field.selectionEnd!)
    : String(getSelection() ?? '');
}

function fromMenu(command: CommandId): void {
  // The browser's own copy command needs a fresh key or click in the page, which a click in the menu is not.
  if (command === 'copy' && browserSelection()) copyToClipboard(browserSelection(), 'the selection').catch(report);
  else if (inField() && command === 'selectAll') document.execCommand(command);
  else if (inField() && (command === 'copy' || (IS_MAC && (command === 'start' || command === 'end')))) return;
  else if (!useOverlay.getState().overlay) runCommand(command);
}

/** Keeps the menu's check marks true to the settings and to the tab in front. */
function trackChecks(): void {
  let sent = '';
  let stop: (() => void) | undefined;
  const send = (): void => {
    const commands = COMMAND_IDS.filter(isChecked);
    if (sent !== (sent = commands.join())) call('checkMenuItems', { commands }).catch(report);
  };
  const watchFront = (): void => {
    stop?.();
    stop = activeTarget()?.session.store.subscribe(send);
    send();
  };
  for (const store of [useWorkspace, useOpenTabs]) store.subscribe(watchFront);
}

/** Takes the menu's commands. On macOS every key that the page leaves alone comes back this way too. */
export function listenToMenu(): void {
  if (!window.fathom) return;
  window.fathom.onCommand(fromMenu);
  trackChecks();
  // Copy and Select all are the system's own items on macOS, and reach the page as these events.
  const takeOver = (event: Event, command: CommandId): void => {
    if (inField() || useOverlay.getState().overlay) return;
    event.preventDefault();
    runCommand(command);
  };
  addEventListener('copy', (event) => browserSelection() || takeOver(event, 'copy'));
  addEventListener('selectstart', (event) => event.target === document.body && takeOver(event, 'selectAll'));
}
