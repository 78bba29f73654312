import type { ReactNode } from 'react';
import { COMMANDS, MENUS, MOVEMENT_KEYS } from '#shared/commands';
import { Dialog } from '../../base/controls/dialog';
import { displayKey } from '../../base/keys';
import './shortcut-sheet.css';

function Group({ name, entries }: { name: string; entries: { title: string; keys?: readonly string[] }[] }): ReactNode {
  return (
    <section>
      <h3>{name}</h3>
      {entries.map(
        ({ title, keys }) =>
          keys && (
            <p key={title}>
              <span>{title.replace(/…$/, '')}</span>
              {keys.map((key) => (
                <kbd key={key}>{displayKey(key)}</kbd>
              ))}
            </p>
          ),
      )}
    </section>
  );
}

export function ShortcutSheet(): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts" variant="wide">
      <div className="sheet" tabIndex={0} role="group" aria-label="Shortcuts">
        <div>
          <Group name="In the text" entries={MOVEMENT_KEYS.map(([key, title]) => ({ title, keys: [key] }))} />
          {MENUS.map((name) => (
            <Group key={name} name={name} entries={Object.values(COMMANDS).filter(({ menu }) => menu === name)} />
          ))}
        </div>
      </div>
    </Dialog>
  );
}
