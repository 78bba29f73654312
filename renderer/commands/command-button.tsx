import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { COMMANDS, type CommandId } from '#shared/commands';
import { IconButton } from '../controls/icon-button';
import { runCommand } from './actions';
import { shortcutOf } from './keys';

interface CommandButtonProps {
  command: CommandId;
  icon: LucideIcon;
  pressed?: boolean;
  labelled?: boolean;
}

export function CommandButton({ command, ...button }: CommandButtonProps): ReactNode {
  const label = COMMANDS[command].title.replace('…', '');
  return <IconButton {...button} label={label} keys={shortcutOf(command)} onClick={() => runCommand(command)} />;
}
