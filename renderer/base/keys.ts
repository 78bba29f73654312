import { COMMANDS, COMMAND_IDS, type CommandId } from '#shared/commands';

export const IS_MAC = globalThis.navigator?.userAgent.includes('Macintosh') ?? false;

type KeyPress = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

/** A key press in the form that the command table uses, such as `Mod+Shift+F`. */
export function keyName({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyPress, mac = IS_MAC): string {
  // On a layout without Latin letters, the place of the key stands in for the letter.
  const foreign = /^[^\0-\x7f]$/.test(key) && code.startsWith('Key');
  const base = foreign
    ? code.slice(3)
    : key === '+'
      ? 'Plus'
      : key.length === 1
        ? key.toUpperCase()
        : key.replace('Arrow', '');
  // Which signs and digits need Shift or AltGr depends on the layout, so those do not count for them.
  const sign = key.length === 1 && !/^[A-Z ]$/.test(base);
  const altGraph = sign && ctrlKey && altKey;
  const modifiers = [
    (mac ? metaKey : ctrlKey && !altGraph) && 'Mod',
    (mac ? ctrlKey : metaKey) && (mac ? 'Ctrl' : 'Meta'),
    altKey && !altGraph && 'Alt',
    shiftKey && !sign && 'Shift',
  ];
  return [...modifiers.filter(Boolean), base].join('+');
}

export function commandForKey(name: string, mac = IS_MAC): CommandId | undefined {
  return COMMAND_IDS.find((id) => COMMANDS[id].keys?.some((key) => (mac ? key : key.replace('Ctrl', 'Mod')) === name));
}

export function displayKey(key: string): string {
  return key.replace('Mod', IS_MAC ? '⌘' : 'Ctrl').replace('Plus', '+');
}

export function shortcutOf(command: CommandId): string | undefined {
  const key = COMMANDS[command].keys?.[0];
  return key && displayKey(key);
}

export function inField(): boolean {
  return document.activeElement?.matches('input:not([type=checkbox]), select') ?? false;
}
