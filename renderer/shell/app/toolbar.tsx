import { Command } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import { Boundary } from '../../base/boundary';
import { isChecked } from '../../base/commands';
import { CommandButton } from '../../base/controls/command-button';
import { FEATURES, TOOL_GROUPS, type Tool } from '../../features/feature';
import { PaneContext, useSessionState } from '../../view/pane/context';
import { TabStrip } from '../tabs/tab-strip';

function ToolButton({ tool: { pressed, command, icon, labelled } }: { tool: Tool }): ReactNode {
  const on = useSessionState((state) => pressed?.(state) ?? isChecked(command));
  return <CommandButton command={command} icon={icon} labelled={labelled} pressed={on} />;
}

function FileTools(): ReactNode {
  const tools = FEATURES.flatMap((feature) => feature.tools ?? []);
  return TOOL_GROUPS.map((group, i) => (
    <div key={group} className="tools" data-group={group}>
      {i > 0 && <span className="divider" />}
      {tools.map((tool) => tool.group === group && <ToolButton key={tool.command} tool={tool} />)}
    </div>
  ));
}

export function Toolbar(): ReactNode {
  const hasFile = useContext(PaneContext) !== undefined;
  return (
    <header className="toolbar">
      <Boundary part="The tabs">
        <TabStrip />
      </Boundary>
      {hasFile && (
        <Boundary part="The toolbar">
          <FileTools />
        </Boundary>
      )}
      <CommandButton command="palette" icon={Command} />
    </header>
  );
}
