import { inertForTerminal } from '#shared/text/escapes';
import { copyToClipboard } from '../../base/clipboard';
import { report } from '../../base/toast';

/** Copies what a report of a fault needs. The engine does not know which browser shows the page, so that is added. */
export function copyDetails(details: string): void {
  const browser = window.fathom ? '' : `Browser ${navigator.userAgent}\n`;
  copyToClipboard(inertForTerminal(`${details}\n${browser}`), 'the details').catch(report);
}
