import { fstatSync, statSync } from 'node:fs';
import { FathomError, messageFor, toFailure } from '#shared/errors';
import { hintFor } from '#shared/search/hints';
import type { Pattern } from '#shared/search/pattern';
import { EVERY_LINE, type Query } from '#shared/api/query';
import { nameFor } from '#shared/text/escapes';
import { painter } from '#engine/export/labels';
import type { Viewed } from '#engine/file/viewed';
import { oncePerSet } from '#engine/many/rotated-names';
import type { TaskRunner } from '#engine/scan/task';
import { isSimple } from '#engine/search/term';
import type { WovenSearch } from '#engine/search/woven-search';
import { WovenText } from '#engine/weave/woven-text';
import { hasSavedFormats, lineAt, startScanners, startWorkers, whenLoaded, withInput } from './input';
import { outputLines } from './line-printer';
import { checkFlags, patternsOf, queryOf, reportOf, type SearchFlags } from './search-flags';
import { inputsOf, mergeOf, namesFolder, type SearchInput } from './search-inputs';
import { SearchRun, SharedOutput } from './search-run';
import { explainNothing, readyToSelect, selectorFor } from './selects';
import { isTerminal, say, sayOnce } from './terminal';

export async function search(operands: string[], flags: SearchFlags): Promise<void> {
  const texts = flags.regexp ?? operands.splice(0, 1);
  if (texts.length === 0) throw new FathomError('invalid', "missing required argument 'PATTERN'");
  const patterns = patternsOf(texts, flags);
  checkFlags(flags);
  const isOfSeveral = operands.length > 1 || (flags.recursive === true && (await namesFolder(operands[0] ?? '.')));
  await new SearchCommand(patterns, operands, flags, flags.filename ?? (isOfSeveral && !flags.merge)).run();
}

/** Only a worker can be stopped in a regex that backtracks for ever. A saved format may hold one too. */
function mayBacktrack(patterns: Pattern[], { entry }: Query, flags: SearchFlags): boolean {
  const ownPatterns = hasSavedFormats() || (flags.logFormat ?? flags.timeFormat) !== undefined;
  return (
    !patterns.every(isSimple) ||
    (entry !== undefined && (ownPatterns || (flags.where ?? []).some((test) => test.includes('~'))))
  );
}

/** Searches each file in turn, or under `--follow` all at once, and sets the exit code as grep does. */
class SearchCommand {
  private readonly query: Query;
  private readonly runner: TaskRunner;
  private readonly shared = new SharedOutput();
  private readonly colour: boolean;
  private readonly isAnotherSet = oncePerSet();
  private selected = false;
  private failed = false;
  /** Whether the pattern has matched anywhere, which under `-v` the output does not tell. */
  private matched = false;

  constructor(
    private readonly patterns: Pattern[],
    private readonly names: string[],
    private readonly flags: SearchFlags,
    private readonly showsNames: boolean,
  ) {
    const { color = 'auto' } = flags;
    this.query = queryOf(patterns, flags);
    // A follower's own thread must stay free to notice a rotation, also when a read stalls.
    this.runner = flags.follow
      ? startWorkers()
      : startScanners(flags.merge ? names : names.slice(0, 1), mayBacktrack(patterns, this.query, flags));
    const suits = isTerminal(1) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
    this.colour = color === 'auto' ? suits : color === 'always';
  }

  async run(): Promise<void> {
    const { flags } = this;
    const inputs = flags.merge
      ? [mergeOf(this.names, flags)]
      : inputsOf(this.names, Boolean(flags.recursive && !flags.newest));
    const followed: Promise<void>[] = [];
    for await (const input of inputs) {
      if (flags.follow) followed.push(this.tryInput(input));
      else if (!(flags.quiet && this.selected)) await this.tryInput(input);
    }
    await Promise.all(followed);
    if (!flags.follow && !this.failed && flags.maxCount !== 0) this.sayHint();
    process.exitCode = this.failed && !(flags.quiet && this.selected) ? 2 : this.selected ? 0 : 1;
  }

  private async tryInput(input: SearchInput): Promise<void> {
    const { flags, query, runner } = this;
    const onlyCounts = reportOf(flags) === 'count' && flags.maxCount === undefined;
    // A pipe is kept whole only for what looks back: a position, the format of a log, or a search for a hint.
    const onePass = flags.at === undefined && !query.entry && !((flags.invertMatch || flags.follow) && this.hint);
    let opened = false;
    try {
      if (input.failure) throw input.failure;
      if (flags.rotated && !flags.member && !this.isAnotherSet(input.name)) return;
      const use = (file: Viewed): Promise<void> => {
        const output = reportOf(flags) === 'lines' ? file.files.find(({ path }) => path && isOutput(path)) : undefined;
        if (output) throw new FathomError('invalid', `Cannot search ${output.path}: it is also the output.`);
        opened = true;
        return this.searchFile(file, input, onlyCounts);
      };
      await withInput(input.merged ?? [input.name], flags, use, { runner, onePass, quiet: flags.messages === false });
    } catch (error) {
      if (toFailure(error).code === 'too-slow') throw error;
      const message = messageFor(error);
      if (opened || flags.messages !== false)
        say(this.showsNames && opened && !message.includes(input.name) ? `${input.name}: ${message}` : message);
      this.failed = true;
    }
    // The other files that are followed would go on for ever.
    if (flags.follow && flags.quiet && this.selected) process.exit(0);
  }

  private async searchFile(file: Viewed, input: SearchInput, onlyCounts: boolean): Promise<void> {
    const { flags, query, colour } = this;
    const given = input.name === '-' ? '(standard input)' : input.name;
    const name = nameFor(given, isTerminal(1));
    // Lines of a program or an image that merely lies in a folder are of no use to anyone.
    const binary = input.found && !flags.text && file.text.format.binary && reportOf(flags) === 'lines';
    const report = binary ? 'nothing' : reportOf(flags);
    await readyToSelect(file, flags);
    const floor = await lineAt(file, flags.at, flags.follow);
    if (report === 'name' && file.text instanceof WovenText && !flags.follow) return this.nameParts(file, floor);
    const run = new SearchRun(file, query, flags, this.shared, {
      report,
      colour,
      name: this.showsNames ? name : undefined,
    });
    if (flags.follow && !this.matched) {
      await this.lookForMatch(file, floor);
      this.sayHint();
    }
    const found = await (onlyCounts && !file.spool?.onePass ? run.countAll(floor) : run.stream(floor));
    this.selected ||= found > 0;
    if (found === 0 && flags.maxCount !== 0) await explainNothing(file, flags);

    const paint = painter(colour);
    const label = this.showsNames ? paint('name', name) + paint('mark', ':') : '';
    if (report === 'count') await outputLines(`${label}${found}\n`);
    if (report === 'name' && found > 0 !== Boolean(flags.filesWithoutMatch))
      await outputLines(`${paint('name', name)}\n`);
    if (binary && found > 0) say(`${given} is a binary file that matches; -a writes its lines.`);
    if (flags.invertMatch || (query.entry && found === 0)) await this.lookForMatch(file, floor);
    else this.matched ||= found > 0;
  }

  /** For `-l` and `-L`, each of many files counts by itself. */
  private async nameParts(file: Viewed, floor: number): Promise<void> {
    await whenLoaded(file);
    const parts = await file.withText(async () => {
      const { text, parts } = file.search(await selectorFor(file, { ...this.query, floor })) as WovenSearch;
      return Promise.all(
        parts.map(async (search, i) => ({
          path: text.parts[i]!.path,
          matches: (await search.find(0, 1)) !== undefined,
        })),
      );
    });
    if (parts.some(({ matches }) => matches)) this.matched = this.selected = true;
    for (const { path, matches } of parts)
      if (matches !== Boolean(this.flags.filesWithoutMatch))
        await outputLines(`${painter(this.colour)('name', nameFor(path, isTerminal(1)))}\n`);
  }

  private get hint(): ReturnType<typeof hintFor> {
    const [pattern] = this.patterns;
    return pattern!.regex && this.patterns.length === 1 ? hintFor(pattern!) : undefined;
  }

  /** Where the output does not tell whether the pattern has matched, a search for its first match does. */
  private async lookForMatch(file: Viewed, floor: number): Promise<void> {
    if (this.matched || !this.hint) return;
    const query = { ...EVERY_LINE, all: this.patterns, floor };
    if (await file.withText(async () => file.search(await selectorFor(file, query)).find(floor, 1)))
      this.matched = true;
  }

  private sayHint(): void {
    const hint = !this.matched && this.hint;
    if (!hint) return;
    const { text, wholeWord } = hint.pattern;
    const flag = wholeWord && !this.patterns[0]!.wholeWord ? '-w ' : '';
    sayOnce(`The pattern matches nothing. ${hint.reason}; try ${flag}'${text}'`);
  }
}

/** Matches that are written to a file in the searched folder would be found again. */
function isOutput(name: string): boolean {
  try {
    const [out, own] = [fstatSync(1, { bigint: true }), statSync(name, { bigint: true })];
    return out.isFile() && out.ino !== 0n && out.ino === own.ino && out.dev === own.dev;
  } catch {
    return false;
  }
}
