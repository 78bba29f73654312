import { Command, CommanderError } from 'commander';
import { messageFor } from '#shared/errors';
import { version } from '../../package.json';
import { writeError } from '../startup/standard-error';
import { endWithApp } from './installed-app';
import { logInternalErrors } from './internal-errors';
import {
  count,
  position,
  positive,
  size,
  takeReplacements,
  withFileOptions,
  withPlaceOptions,
  withSelectOptions,
  withSourceOptions,
  type FileFlags,
} from './options';
import { output } from './output';
import { withColourValue, withSearchOptions } from './search-options';
import { say } from './terminal';
import type { ExportFlags } from './export';
import type { InfoFlags } from './info';
import type { MembersFlags } from './members';
import type { PatternsFlags } from './patterns';
import type { PrintFlags } from './print';
import type { SearchFlags } from './search-flags';
import type { ServeFlags } from './serve';
import type { TopFlags } from './top';

const POSITIONS = `
A POS is a percentage (50%), a line (1200), a line from the end (-100),
a byte (@4096, @0x1000) or a time (10:03:20, "2024-05-01 10:03").
A FILE may be in gzip, zstd, xz or bzip2, a zip or tar, or a named pipe;
- is standard input.`;

// Each command loads its own module when it runs, since start-up counts against a search that takes a third of a second.
function createProgram(replacements: [string, string][]): Command {
  const program = new Command('fathom')
    .description('View, follow and search text files of any size.')
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => void output(text),
      writeErr: writeError,
      outputError: (text) =>
        say(
          text
            .replace(/^error: /, '')
            .trim()
            .replace(/\n/g, ' '),
        ),
    })
    .addHelpText('afterAll', POSITIONS);
  const fileCommand = (name: string, description: string): Command =>
    withFileOptions(program.command(name).description(description));
  const logCommand = (name: string, description: string): Command => withSelectOptions(fileCommand(name, description));

  withPlaceOptions(withSelectOptions(withFileOptions(program)))
    .argument('[FILE...]', 'files or folders to open in the desktop window')
    .action(async (files: string[], flags: FileFlags) => (await import('./open-window')).openWindow(files, flags));

  withPlaceOptions(logCommand('serve <FILE...>', 'show the same viewer in a browser'))
    .option('--port <N>', 'the loopback port (default: any free one)', count)
    .option('--no-open', 'only print the URL')
    .action(async (files: string[], flags: ServeFlags) => (await import('./serve')).serve(files, flags));

  withPlaceOptions(logCommand('print <FILE...>', 'write whole lines as UTF-8'))
    .option('--lines <N>', 'stop after N lines', count)
    .option('-n, --line-number', 'prefix each line with its number')
    .option('-H, --with-filename', 'prefix each line with the name of its file')
    .option('--json', 'write each entry as a JSON object')
    .option('--pretty', 'write entries in JSON or logfmt as readable lines')
    .action(async (files: string[], flags: PrintFlags) => (await import('./print')).print(files, flags));

  fileCommand('info <FILE...>', 'report size, encoding, line ending and line count')
    .option('--json', 'as one JSON object')
    .action(async (files: string[], flags: InfoFlags) => (await import('./info')).info(files, flags));

  withSearchOptions(
    withPlaceOptions(logCommand('search', 'write the lines that match a JavaScript regex, as grep does')),
  )
    .usage('[options] PATTERN [FILE...]')
    .argument('[PATTERN]', 'left out after -e')
    .argument('[FILE...]', 'default: standard input, or with -r this folder')
    .action(async (first: string | undefined, rest: string[], flags: SearchFlags) =>
      (await import('./search')).search(first === undefined ? [] : [first, ...rest], flags),
    );

  logCommand('patterns <FILE...>', 'group the entries by the shape of their message, the commonest first')
    .option('--json', 'as a JSON object for each')
    .option('--label', "write each entry's first line after its pattern's number and a tab")
    .action(async (files: string[], flags: PatternsFlags) => (await import('./patterns')).patterns(files, flags));

  logCommand('top <FIELD> <FILE...>', "write a field's commonest values, each after its count and a tab")
    .option('--limit <N>', 'so many values', positive, 20)
    .option('--json', 'as one JSON object')
    .action(async (field: string, files: string[], flags: TopFlags) =>
      (await import('./top')).top(field, files, flags),
    );

  logCommand('export <FILE...>', 'write a range, or a converted or sorted copy')
    .requiredOption('--out <PATH>', 'the file to write')
    .option('--from <POS>', 'the first line', position)
    .option('--to <POS>', 'the last line', position)
    .option('--bytes <OFFSET:LENGTH>', 'an exact range of bytes')
    .option('--to-encoding <NAME>', 'convert to this encoding')
    .option('--to-line-ending <ENDING>', 'convert to lf, crlf, cr or any text')
    .option('--replace <OLD> <NEW>', 'replace plain text; may be repeated')
    .option('--strip-controls', 'drop control characters other than tabs')
    .option('--strip-ansi', 'drop ANSI escapes')
    .option('--unwrap <N>', 'drop the line ending after every N bytes', positive)
    .option('--sort <KEY>', 'sort the entries by line, time or a field')
    .option('--reverse', 'with --sort, the greatest first')
    .option('--unique', 'with --sort, only the first entry of each key')
    .option('--not-in <OTHER>', 'only the lines that this file lacks')
    .option('--split <SIZE>', 'write numbered parts, cut at line ends', size)
    .option('--force', 'replace PATH if it exists')
    .action(async (files: string[], flags: ExportFlags) =>
      (await import('./export')).exportFile(files, { ...flags, replacements }),
    );

  withSourceOptions(
    program.command('members <FILE>').description('list the files in a zip or tar, each after its size'),
  )
    .option('--json', 'as a JSON object for each')
    .action(async (file: string, flags: MembersFlags) => (await import('./members')).members(file, flags));

  program
    .command('cache')
    .description('say where indexes and unpacked text are kept, and how much there is')
    .action(async () => (await import('./cache')).describe())
    .command('clear')
    .description('remove it all')
    .action(async () => (await import('./cache')).clear());

  const desktop = program.command('desktop').description('register Fathom for double-click on Linux');
  desktop
    .command('install')
    .description('add the desktop entry, file types and icon for this user')
    .action(async () => (await import('./desktop-entry')).install());
  desktop
    .command('uninstall')
    .description('remove them again')
    .action(async () => (await import('./desktop-entry')).uninstall());
  return program;
}

async function main(): Promise<void> {
  logInternalErrors();
  endWithApp();
  try {
    const { rest, replacements } = takeReplacements(process.argv.slice(2));
    await createProgram(replacements).parseAsync(withColourValue(rest), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) say(messageFor(error));
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  }
}

void main();
