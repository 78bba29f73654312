import { call } from './client';
import { report, say } from './toast';

// The desktop's page has no permissions, so its engine notifies. In a browser the page does, if it may.

const inBrowser = (): boolean => !window.fathom && 'Notification' in window;

/** Call this on a click, since a browser asks the user only then. */
export function askToNotify(): void {
  if (!inBrowser()) return;
  Notification.requestPermission().then(
    (answer) =>
      answer === 'granted' || say('This browser does not allow notifications, so only the tab will be marked.'),
    report,
  );
}

/** Sends a system notification. A click on it shows the tab. */
export function notify(tab: number, title: string, body: string): void {
  if (window.fathom) call('notify', { tab, title, body }).catch(report);
  if (!inBrowser() || Notification.permission !== 'granted') return;
  const notification = new Notification(title, { body });
  notification.onerror = () => say('The browser could not show a notification, so the alert only marks its tab.');
  notification.onclick = () => {
    window.focus();
    call('activateTab', { tab }).catch(report);
  };
}
