import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { logChoiceOf } from '#shared/log/format';
import { levelNamed } from '#shared/log/level';
import type { Combining } from '#engine/many/spec';
import type { TabOptions } from '#engine/workspace/tab';

/** What one start of the program was asked to open. A second instance hands it to the first. */
export interface Launch {
  paths: string[];
  /** `-` was among the files. */
  wantsStdin: boolean;
  /** Where the process that has standard input relays it. */
  stdinSocket?: string;
  combining?: Combining;
  options: TabOptions;
}

const VALUE_FLAG =
  /^--(at|encoding|line-ending|record-size|header-size|stdin-socket|offsets|level|where|member|since|until|log-format|time-format)(?:=(.*))?$/s;

/** macOS adds `-psn_…` to a start from the Finder, and Windows `-Embedding` to one from a notification. */
const SWITCH = /^(--|-f$|-psn_|-[Ee]mbedding$)/;

function pathOf(argument: string, folder: string): string {
  try {
    return /^file:\/\//i.test(argument) ? fileURLToPath(argument) : resolve(folder, argument);
  } catch {
    // Not a URI after all. Opening it as a name gives the user an error that shows it.
    return resolve(folder, argument);
  }
}

/**
 * Reads a command line that also holds Chromium's own switches, which is why unknown `--flags` are passed over.
 * @param ownPaths Arguments that name the app itself, as when it is run from a checkout.
 */
export function parseLaunch(args: readonly string[], folder: string, ownPaths: readonly string[] = []): Launch {
  const values = new Map<string, string>();
  const switches = new Set<string>();
  const names: string[] = [];
  const repeated: Record<string, string[] | undefined> = {};
  for (let i = 0, literal = false; i < args.length; i++) {
    const argument = args[i]!;
    const flag = literal ? null : VALUE_FLAG.exec(argument);
    const value = flag && (flag[2] ?? args[++i] ?? '');
    if (flag?.[1] === 'where' || flag?.[1] === 'member') (repeated[flag[1]] ??= []).push(value!);
    else if (flag) values.set(flag[1]!, value!);
    else if (!literal && argument === '--') literal = true;
    else if (!literal && SWITCH.test(argument)) switches.add(argument);
    else if (argument && (literal || !ownPaths.includes(resolve(folder, argument)))) names.push(argument);
  }
  const number = (flag: string): number | undefined =>
    /^\d{1,15}$/.test(values.get(flag) ?? '') ? Number(values.get(flag)) : undefined;
  return {
    paths: names.filter((name) => name !== '-').map((name) => pathOf(name, folder)),
    wantsStdin: names.includes('-'),
    stdinSocket: values.get('stdin-socket'),
    combining: {
      merge: switches.has('--merge'),
      rotated: switches.has('--rotated'),
      newest: switches.has('--newest'),
      offsets: values
        .get('offsets')
        ?.split(',')
        .map((ms) => Number(ms) || 0),
    },
    options: {
      members: repeated.member,
      at: values.get('at'),
      follow: switches.has('--follow') || switches.has('-f'),
      noCache: switches.has('--no-cache'),
      selects: {
        level: levelNamed(values.get('level') ?? ''),
        where: repeated.where,
        since: values.get('since'),
        until: values.get('until'),
      },
      logChoice: logChoiceOf(values.get('log-format'), values.get('time-format')),
      choice: {
        encoding: values.get('encoding'),
        lineEnding: values.get('line-ending'),
        recordSize: number('record-size'),
        headerSize: number('header-size'),
      },
    },
  };
}

/** The arguments for the `fathom` command, if a command line asks for more than to open files. */
export function commandIn(args: readonly string[]): string[] | undefined {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  // Root has to give the app this switch, and an AppImage may add it.
  const flags = args.slice(0, end).filter((argument) => argument !== '--no-sandbox');
  const named = /^(serve|print|info|search|patterns|top|export|members|cache|desktop)$/.test(flags[0] ?? '');
  return named || flags.some((flag) => /^(-h|--help|-V|--version)$/.test(flag))
    ? [...flags, ...args.slice(end)]
    : undefined;
}
