import { Command } from 'cmdk';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { COMMANDS, COMMAND_IDS } from '#shared/commands';
import { call } from '../../base/client';
import { isAvailable, isChecked, runCommand } from '../../base/commands';
import { Dialog } from '../../base/controls/dialog';
import { shortcutOf } from '../../base/keys';
import { closeOverlay } from '../../base/overlay';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import '../../base/controls/menu.css';
import './palette.css';

/** Every word must be there; a title that starts with what was typed comes first. */
function score(title: string, typed: string): number {
  const [text, wanted] = [title.toLowerCase(), typed.trim().toLowerCase()];
  if (!wanted.split(/\s+/).every((word) => text.includes(word))) return 0;
  return text.startsWith(wanted) ? 1 : 0.5;
}

function Entry({
  title,
  keys,
  checked,
  run,
}: {
  title: string;
  keys?: string;
  checked?: boolean;
  run(): void;
}): ReactNode {
  const choose = (): void => {
    closeOverlay();
    run();
  };
  return (
    <Command.Item className="menu-item" value={title} aria-checked={checked} onSelect={choose}>
      <span>{title}</span>
      {checked && <Check size={14} />}
      {keys && <kbd>{keys}</kbd>}
    </Command.Item>
  );
}

export function Palette(): ReactNode {
  const recent = useWorkspace((state) => state.recent);
  const commands = COMMAND_IDS.filter((id) => id !== 'palette' && isAvailable(id));
  return (
    <Dialog title="Command palette" variant="bare">
      <Command className="palette" label="Command" filter={score} loop>
        <Command.Input placeholder="Type a command" />
        <Command.List label="Commands">
          <Command.Empty>No command has those words.</Command.Empty>
          {commands.map((id) => (
            <Entry
              key={id}
              title={COMMANDS[id].title}
              keys={shortcutOf(id)}
              checked={isChecked(id)}
              run={() => runCommand(id)}
            />
          ))}
          {recent.map((path) => (
            <Entry key={path} title={`Recent: ${path}`} run={() => void call('openRecent', { path }).catch(report)} />
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
