import { Option, type Command } from 'commander';
import { count } from './options';

/** The flags of grep. `-f` follows, as for the other commands, and `-h` gives help. */
export function withSearchOptions(command: Command): Command {
  const overrules = (flag: string, other: string, value?: boolean): void =>
    void command.on(`option:${flag}`, () => command.setOptionValue(other, value));
  overrules('with-filename', 'filename', true);
  overrules('files-with-matches', 'filesWithoutMatch');
  overrules('files-without-match', 'filesWithMatches');
  return (
    command
      .option('-e, --regexp <PATTERN>', 'a pattern; may be repeated', (text, all: string[] = []) => [...all, text])
      .option('-E, --extended-regexp', 'changes nothing, since the pattern is a regex already')
      .option('-F, --fixed-strings', 'the pattern is plain text')
      .option('-i, --ignore-case', 'ignore case')
      .option('-w, --word-regexp', 'match whole words only')
      .option('-x, --line-regexp', 'match whole lines only')
      .option('-v, --invert-match', 'select the lines that do not match')
      .option('--entries', 'a match selects its whole log entry, and -c and -m count entries')
      .option('-c, --count', 'write only the number of lines')
      .option('-l, --files-with-matches', 'write only the names of the files that have a selected line')
      .option('-L, --files-without-match', 'write only the names of the others')
      .option('-o, --only-matching', 'write only the matches, each on its own line')
      .option('-q, --quiet', 'write nothing, and stop at the first selected line')
      .option('-m, --max-count <N>', 'stop after N lines of each file', count)
      .option('-n, --line-number', 'prefix each line with its number')
      .option('-b, --byte-offset', 'prefix each line with its offset in the file')
      .option('-H, --with-filename', 'prefix each line with its file (default: if there are several)')
      // Without this, commander would take the flag to be on unless it is negated.
      .addOption(new Option('--filename').hideHelp())
      .option('--no-filename', 'never do that')
      .option('-A, --after-context <N>', 'also write N lines after each', count)
      .option('-B, --before-context <N>', 'also write N lines before each', count)
      .option('-C, --context <N>', 'also write N lines on both sides', count)
      .addOption(
        new Option('--color <WHEN>', 'colour matches; write --color=WHEN').choices(['auto', 'always', 'never']),
      )
      .option('-r, --recursive', 'search the files in folders')
      .option('-a, --text', 'also write the lines of binary files that -r finds')
      .option('-s, --no-messages', 'say nothing of files that cannot be opened')
      .option('--line-buffered', 'changes nothing, since lines are never held back')
  );
}

/** A bare `--color` takes no value in grep, where commander would give it the pattern. */
export function withColourValue(args: string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, i) => {
    const isFlag = args[0] === 'search' && i < end && !/^(-[a-zA-Z]*e|--regexp)$/.test(args[i - 1] ?? '');
    return isFlag ? arg.replace(/^--colou?r(?:$|=(.*))/, (_, when = 'auto') => `--color=${String(when)}`) : arg;
  });
}
