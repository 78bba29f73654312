/** Quotes one argument so that a shell passes it on unchanged. On Windows the shell is taken to be PowerShell. */
export function shellQuote(argument: string, windows: boolean): string {
  if (/^[\w./:-]+$/.test(argument) || (!windows && /^@\d+$/.test(argument))) return argument;
  // PowerShell also closes a string at a typographic quote.
  return `'${windows ? argument.replace(/['‘’‚‛]/g, '$&$&') : argument.replaceAll("'", String.raw`'\''`)}'`;
}
