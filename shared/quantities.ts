import { FathomError } from './errors';

const UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];

/** Sizes count in steps of 1,024, as `ls -h` does. */
export function formatSize(bytes: number): string {
  let step = 0;
  // What would round to 1024.0 of one unit is 1.0 of the next.
  while (bytes / 1024 ** step >= 1023.95 && step < UNITS.length - 1) step++;
  return step === 0 ? `${bytes} B` : `${(bytes / 1024 ** step).toFixed(1)} ${UNITS[step]}`;
}

/** Reads `4096`, `0x1000`, `10K`, `1.5GB` or `2MiB`. */
export function parseSize(text: string): number {
  const match = /^(?:(0x[\da-f]+)|(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?)$/i.exec(text.trim());
  const step = match?.[3] ? 'kmgt'.indexOf(match[3].toLowerCase()) + 1 : 0;
  const bytes = match ? Math.floor(Number(match[1] ?? match[2]) * 1024 ** step) : NaN;
  if (!Number.isSafeInteger(bytes))
    throw new FathomError('invalid', `"${text}" is not a size such as 4096, 10K or 1.5GB.`);
  return bytes;
}

/** Groups digits by hand: the first use of `Intl` costs more than drawing a screen of text. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Three digits at most, so that an estimate cannot pass for an exact number. */
export function formatEstimate(count: number): string {
  const rounded = Number(Math.max(1, Math.round(count)).toPrecision(3));
  const step = Math.min(4, Math.floor(Math.log10(rounded) / 3));
  return `≈${rounded / 1000 ** step}${['', 'K', 'M', 'B', 'T'][step]}`;
}

export function formatDuration(ms: number): string {
  const length = Math.abs(ms);
  const sign = ms < 0 ? '−' : '+';
  if (length > 0 && length < 1) return `${sign}${Math.round(length * 1000)}µs`;
  if (length < 1000) return `${sign}${Math.round(length)}ms`;
  if (length < 60_000) return `${sign}${(length / 1000).toFixed(1)}s`;
  if (length < 3_600_000) return `${sign}${(length / 60_000).toFixed(1)}m`;
  if (length < 86_400_000) return `${sign}${(length / 3_600_000).toFixed(1)}h`;
  return `${sign}${Math.round(length / 86_400_000)}d`;
}

const OFFSET_UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

/** Reads `-3s`, `+1h30m`, `250ms` or `-02:00`, as milliseconds. */
export function parseOffset(text: string): number {
  const plain = text
    .replace(/\s/g, '')
    .replace('−', '-')
    .replace(/^([+-]?)(\d\d?):(\d\d)$/, '$1$2h$3m');
  if (!/^[+-]?(?:0|(?:\d{1,9}(?:\.\d+)?(?:ms|[dhms]))+)$/.test(plain))
    throw new FathomError('invalid', `"${text}" is not an offset such as -3s, +2h or 250ms.`);
  let ms = 0;
  for (const [, count, unit] of plain.matchAll(/([\d.]+)(ms|[dhms])/g))
    ms += Number(count) * OFFSET_UNITS[unit as keyof typeof OFFSET_UNITS];
  return Math.round(plain.startsWith('-') ? -ms : ms) || 0;
}

/** Exactly, and as `parseOffset` reads it. */
export function formatOffset(ms: number): string {
  let left = Math.abs(ms);
  const pieces = Object.entries(OFFSET_UNITS).map(([unit, length]) => {
    const count = Math.floor(left / length);
    left -= count * length;
    return count > 0 ? count + unit : '';
  });
  return ms === 0 ? '0' : (ms < 0 ? '-' : '+') + pieces.join('');
}

/** Two times as a span. A date that they share is said once. */
export function describeTimes(from: string, to: string): string {
  const [date] = /^\d+-\d+-\d+ /.exec(from) ?? [''];
  return `${from} – ${to.replace(date, '')}`;
}

export function formatAmount(amount: number, unit: string): string {
  return `${amount.toLocaleString('en-US', { maximumSignificantDigits: 17 })}${unit === '%' || unit === '' ? '' : ' '}${unit}`;
}
