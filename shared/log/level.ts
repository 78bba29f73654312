import type { Range } from '../range';

export const LEVELS = ['debug', 'info', 'warning', 'error'] as const;
export type Level = (typeof LEVELS)[number];

export interface LevelMark extends Range {
  level: Level;
}

const WORDS: Record<Level, string> = {
  debug: 'trace|debug|dbg|verbose|finest|finer|fine',
  info: 'information|info|inf|notice|note|log',
  warning: 'warning|warn|wrn',
  error: 'error|err|severe|fatal|ftl|critical|crit|alert|emergency|emerg|panic|dpanic',
};
const LETTERS: Record<string, Level> = { V: 'debug', D: 'debug', I: 'info', W: 'warning', E: 'error', F: 'error' };
const BY_WORD = new Map(LEVELS.flatMap((level) => WORDS[level].split('|').map((word) => [word, level] as const)));
const WORD = Object.values(WORDS).join('|');

/** Each regex ends with the level, so that the end of the match places it. */
const FIELD = /(?:"(?:level|lvl|severity|levelname|log\.level|@l|PRIORITY)"\s*:\s*"?|\b(?:level|lvl|severity)="?)(\w+)/;
const IN_TEXT = new RegExp(
  [
    String.raw`^([IWEF])(?=\d{4,8} \d)`, // glog
    String.raw`\d\.\d{3} +(?:\d+ +\d+ )?([VDIWEF])(?=[ /])`, // logcat
    String.raw`\b(${WORD.toUpperCase()})(?![\w=])`,
    String.raw`(?:^|[[<\t|:]|\d )(${WORD}|Error|Warning|Note)(?=[\]>\t|:])`,
  ].join('|'),
);
/** A level word further into a line is more likely part of the message. */
const TEXT_REACH = 120;

/** Numbers below 8 are syslog priorities; the others follow pino and bunyan. */
function numberedLevel(number: number): Level {
  if (number < 8) return number <= 3 ? 'error' : number === 4 ? 'warning' : number === 7 ? 'debug' : 'info';
  return number >= 50 ? 'error' : number >= 40 ? 'warning' : number >= 30 ? 'info' : 'debug';
}

function markOf(match: RegExpExecArray | null): LevelMark | undefined {
  const word = match && (match[1] ?? match[2] ?? match[3] ?? match[4]);
  if (!word) return undefined;
  const level = BY_WORD.get(word.toLowerCase()) ?? (/^\d+$/.test(word) ? numberedLevel(Number(word)) : undefined);
  const end = match.index + match[0].length;
  const known = level ?? (word.length === 1 ? LETTERS[word] : undefined);
  return known && { level: known, start: end - word.length, end };
}

export function readLevel(line: string): LevelMark | undefined {
  if (line.startsWith('{')) return markOf(FIELD.exec(line));
  const inText = markOf(IN_TEXT.exec(line.slice(0, TEXT_REACH)));
  const field = markOf(FIELD.exec(inText ? line.slice(0, inText.end) : line));
  return field ?? inText;
}

export function isAtLeast(level: Level | undefined, least: Level): boolean {
  return level !== undefined && LEVELS.indexOf(level) >= LEVELS.indexOf(least);
}
