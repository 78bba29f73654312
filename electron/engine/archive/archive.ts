import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatCount } from '#shared/quantities';
import { escapeJsonControls } from '#shared/text/escapes';
import { Notifier } from '../base/notifier';
import { Damage } from '../decode/damage';
import type { ArchiveKind } from '../decode/signatures';
import type { Supply } from '../source/supply';
import type { Lister, Member } from './member';

const LISTERS: Record<ArchiveKind, () => Promise<Lister>> = {
  tar: async () => (await import('./tar')).tarMembers,
  zip: async () => (await import('./zip')).zipMembers,
};

/** What macOS adds for a file's attributes. */
const ATTRIBUTES_FILE = /(^|\/)\._[^/]*$/;
const NAMES_IN_A_SENTENCE = 8;
/** No more of a compressed tar is unpacked only to say that it holds several files. */
const LISTED_IN_VAIN_BYTES = 64 * 1024 * 1024;

const withoutDot = (name: string): string => name.replace(/^(\.\/)+/, '');

/** A name, in quotes and with escapes if it holds a control character. */
export const onOneLine = (name: string): string =>
  /\p{Cc}/u.test(name) ? escapeJsonControls(JSON.stringify(name)) : name;

/** The files in a zip or tar, listed as far as they have been asked for. No two have one name. */
export class Archive {
  /** Notified at each new member, and when the list is complete. */
  readonly changed = new Notifier();
  readonly members: Member[] = [];
  complete = false;
  /** Why the list may lack some. */
  failure?: FathomError;
  /** Without those that only hold attributes. */
  private readonly files: Member[] = [];
  private readonly byName = new Map<string, Member>();
  /** How often each name has been given. */
  private readonly repeats = new Map<string, number>();
  private listing?: AsyncGenerator<Member>;

  /** @param trail The members by which it is reached, where it lies in another archive. */
  constructor(
    readonly name: string,
    private readonly kind: ArchiveKind,
    readonly supply: Supply,
    readonly trail: readonly string[],
    private readonly signal?: AbortSignal,
  ) {}

  /** Lists members to the end, or until there are enough. */
  async list(enough = (): boolean => false): Promise<void> {
    this.listing ??= (await LISTERS[this.kind]())(this.supply, this.signal);
    try {
      while (!this.complete && !enough()) {
        const next = await this.listing.next();
        if (next.done) this.end(undefined);
        else if (this.members.length < limits.archiveMembers) this.add(next.value);
        else
          this.end(
            new FathomError(
              'too-large',
              `Only the first ${formatCount(this.members.length)} files of ${this.name} are listed.`,
            ),
          );
      }
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      this.end(this.explain(error));
    }
  }

  /** The one file of an archive that has been listed, if it has just one. */
  get onlyMember(): Member | undefined {
    return this.files.length === 1 ? this.files[0] : undefined;
  }

  /** Without a name, its only member. It throws a sentence that says what there is. */
  async find(name: string | undefined): Promise<Member> {
    const wanted = name === undefined ? undefined : withoutDot(name);
    const isHopeless = (): boolean =>
      this.files.length > 1 && !this.supply.done && this.supply.length > LISTED_IN_VAIN_BYTES;
    await this.list(wanted === undefined ? isHopeless : () => this.byName.has(wanted));
    const member = wanted === undefined ? this.onlyMember : this.byName.get(wanted);
    if (member) return member;
    const { members, failure } = this;
    if (failure && name !== undefined)
      throw new FathomError(failure.code, `${onOneLine(name)} was not found. ${failure.message}`);
    if (failure && members.length === 0) throw failure;
    if (members.length === 0) throw new FathomError('invalid', `${this.name} holds no files.`);
    const names = members
      .slice(0, NAMES_IN_A_SENTENCE)
      .map((one) => onOneLine(one.name))
      .join(', ');
    const list =
      members.length > NAMES_IN_A_SENTENCE || !this.complete
        ? `${names}, or another that "fathom members" lists`
        : names;
    const lack =
      name === undefined
        ? `holds ${this.complete ? formatCount(members.length) : 'several'} files`
        : `has no member ${onOneLine(name)}`;
    const flags = [...this.trail.map(onOneLine), ''].map((outer) => `--member ${outer}`).join(' ');
    throw new FathomError('invalid', `${this.name} ${lack}; ${flags}picks one of: ${list}.`);
  }

  async locate(member: Member): ReturnType<Member['locate']> {
    if (member.problem)
      throw new FathomError('unsupported', `Cannot open ${member.name} in ${this.name}: ${member.problem}.`);
    return member
      .locate()
      .catch((error: Error) => Promise.reject(error instanceof Damage ? this.explain(error) : error));
  }

  /** A name that comes again, as after `tar -r`, gets a number. A NUL would be taken for the end of a name. */
  private add(member: Member): void {
    const given = withoutDot(member.name)
      .replaceAll('\0', '\ufffd')
      .slice(0, limits.noteChars - 20);
    let name = given;
    while (this.byName.has(name)) {
      this.repeats.set(given, (this.repeats.get(given) ?? 1) + 1);
      name = `${given} (${this.repeats.get(given)})`;
    }
    const named = { ...member, name };
    this.members.push(named);
    this.byName.set(name, named);
    if (!ATTRIBUTES_FILE.test(name)) this.files.push(named);
    this.changed.notify();
  }

  /** Damage to the compression around it is the cause of its own. */
  private end(failure: FathomError | undefined): void {
    [this.complete, this.failure] = [true, this.supply.failure ?? failure];
    this.changed.notify();
  }

  private explain({ message }: Damage): FathomError {
    return new FathomError('io', `The ${this.kind} data in ${this.name} ${message}.`);
  }
}
