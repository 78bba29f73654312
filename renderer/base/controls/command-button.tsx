import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { COMMANDS, type CommandId } from '#shared/commands';
import { runCommand } from '../commands';
import { shortcutOf } from '../keys';
import { IconButton } from './icon-button';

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
