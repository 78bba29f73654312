/** A terminal acts on these as they are pasted, whatever quotes they are in, or shows the text round them reordered. */
const UNPASTABLE = /[\p{Cc}\p{Bidi_Control}]/gu;

export function isPastable(text: string): boolean {
  return text.search(UNPASTABLE) < 0;
}

/**
 * Quotes one argument so that a shell passes it on unchanged, with its control characters spelt out. On Windows the
 * shell is taken to be PowerShell.
 */
export function shellQuote(argument: string, windows: boolean): string {
  if (/^[\w./:-]+$/.test(argument) || (!windows && /^@\d+$/.test(argument))) return argument;
  return windows ? quoteForPowerShell(argument) : quoteForPosix(argument);
}

/** `$'…'` is in POSIX since 2024, and long before that in bash, zsh and ksh. Octal bytes work in any locale. */
function quoteForPosix(argument: string): string {
  if (isPastable(argument)) return `'${argument.replaceAll("'", String.raw`'\''`)}'`;
  const inOctal = (character: string): string =>
    encodeURIComponent(character).replace(
      /%(..)/g,
      (_, hex: string) => `\\${parseInt(hex, 16).toString(8).padStart(3, '0')}`,
    );
  // An interactive bash would expand history at a `!` after an escaped quote.
  return `$'${argument.replaceAll('\\', '\\\\').replaceAll("'", '\\047').replace(UNPASTABLE, inOctal)}'`;
}

/** PowerShell also closes a string at a typographic quote. */
function quoteForPowerShell(argument: string): string {
  if (isPastable(argument)) return `'${argument.replace(/['‘’‚‛]/g, '$&$&')}'`;
  const byCode = (character: string): string => `$([char]${character.charCodeAt(0)})`;
  return `"${argument.replace(/[`$"“”„]/g, '`$&').replace(UNPASTABLE, byCode)}"`;
}
