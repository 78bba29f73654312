import { FathomError } from '#shared/errors';
import { call } from './client';
import { report, say, showToast } from './toast';

/** @param what Names the text in the confirmation. Without a text, the tab has no path to copy. */
export async function copyToClipboard(text: string | undefined, what: string): Promise<void> {
  if (text === undefined) throw new FathomError('invalid', 'Standard input has no path.');
  // The Windows clipboard ends its text at the first NUL.
  const whole = navigator.userAgent.includes('Windows') ? text.replaceAll('\0', '␀') : text;
  try {
    await (window.fathom ? call('writeClipboard', { text: whole }) : navigator.clipboard.writeText(whole));
    say(`Copied ${what}.`);
  } catch (error) {
    if (!(error instanceof DOMException && error.name === 'NotAllowedError')) throw error;
    // A browser allows it only just after a key or a click, and this copy took longer.
    const run = (): void => void copyToClipboard(text, what).catch(report);
    showToast({ message: `The browser needs a click to take ${what}.`, action: { label: 'Copy now', run } });
  }
}
