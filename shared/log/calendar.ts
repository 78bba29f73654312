export const DAY_MS = 86_400_000;

/** Midnight UTC of a date, or nothing if the calendar has no such date. Months count from 1. */
export function utcDay(year: number, month: number, date: number): number | undefined {
  const day = Date.UTC(year, month - 1, date);
  return month >= 1 && month <= 12 && date >= 1 && day < Date.UTC(year, month, 1) ? day : undefined;
}

/** Minutes east of UTC for `Z`, `UTC`, `+02`, `+0200` or `-02:30`. */
export function zoneMinutes(zone: string): number {
  const match = /^([+-])(\d\d):?(\d\d)?$/.exec(zone);
  return match ? (match[1] === '-' ? -1 : 1) * (Number(match[2]) * 60 + Number(match[3] ?? 0)) : 0;
}

export function formatTime(time: number, withYear = true): string {
  return new Date(time)
    .toISOString()
    .slice(withYear ? 0 : 5, 19)
    .replace('T', ' ');
}
