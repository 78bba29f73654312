import { inertForTerminal } from '#shared/text/escapes';

export interface Described {
  place: string;
  time?: string;
  text: string;
}

/** A report wants the gist of a line. */
const TEXT_CHARS = 500;

const inOneLine = (text: string): string => inertForTerminal(text.replace(/[\r\n]/g, ' '));

/** Whatever the text holds, it stays text: the span is fenced by more backticks than it has in a row. */
function code(text: string): string {
  const fence = '`'.repeat(1 + Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)));
  const gap = fence.length > 1 ? ' ' : '';
  return fence + gap + inOneLine(text) + gap + fence;
}

/**
 * The note is the user's own, so its emphasis is left to work. What opens code, HTML, a link or a formula is escaped,
 * since that could run on into the line's span and take its fence away.
 */
function prose(note: string): string {
  return inOneLine(note).replace(/[\\`<[$]/g, '\\$&');
}

/** One bookmark as an item of a list. */
export function markdownItem(file: string, { place, time, text }: Described, note: string): string {
  const shown = text.trim().slice(0, TEXT_CHARS) + (text.trim().length > TEXT_CHARS ? '…' : '');
  const head = `- ${time ? `**${time}** ` : ''}${code(file)}, ${place}${note && `: ${prose(note)}`}`;
  return shown ? `${head} — ${code(shown)}\n` : `${head}\n`;
}
