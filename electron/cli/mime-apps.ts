/** Edits the text of a `mimeapps.list`, leaving every line that is not about our entry as it is. */

const DEFAULTS = '[Default Applications]';

/** The text with `entry` first among the defaults for each type. The earlier defaults stay behind it. */
export function withDefault(text: string, types: readonly string[], entry: string): string {
  const lines = text ? text.replace(/\n$/, '').split('\n') : [];
  if (!lines.includes(DEFAULTS)) lines.push(DEFAULTS);
  const start = lines.indexOf(DEFAULTS) + 1;
  for (const type of types) {
    const nextGroup = lines.findIndex((line, i) => i >= start && line.startsWith('['));
    const index = lines.findIndex(
      (line, i) => i >= start && (nextGroup < 0 || i < nextGroup) && line.startsWith(`${type}=`),
    );
    if (index < 0) lines.splice(start, 0, `${type}=${entry};`);
    else lines[index] = `${type}=${entry};${withoutName(lines[index]!.slice(type.length + 1), entry)}`;
  }
  return `${lines.join('\n')}\n`;
}

/** The text without any mention of `entry`. */
export function withoutEntry(text: string, entry: string): string {
  return text.replace(/^([^=\n#]+=)(.*)\n?/gm, (line, key: string, names: string) => {
    const rest = withoutName(names, entry);
    return rest === names ? line : rest ? `${key}${rest}\n` : '';
  });
}

function withoutName(names: string, entry: string): string {
  return names
    .split(';')
    .filter((name) => name !== entry)
    .join(';');
}
