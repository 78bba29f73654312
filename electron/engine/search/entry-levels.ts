import { isAtLeast, readLevel } from '#shared/log/level';
import { hasStamp } from '#shared/log/timestamp';
import type { LevelTest } from '#shared/search/query';

/** Whether the entry that a line starts is severe enough; nothing if the line only continues an entry. */
export function judgeEntry(line: string, { atLeast, timeFormat }: LevelTest): boolean | undefined {
  if (timeFormat !== undefined && !hasStamp(line, timeFormat)) return undefined;
  const level = readLevel(line)?.level;
  return timeFormat === undefined && level === undefined ? undefined : isAtLeast(level, atLeast);
}
