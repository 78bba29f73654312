import { Content, Item, Root, Separator, Trigger } from '@radix-ui/react-dropdown-menu';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { closeOverlay, type MenuItem } from '../overlay';
import './menu.css';

export interface MenuProps {
  label: string;
  x: number;
  y: number;
  /** Beside a point, a menu can slide up to fit in the window. */
  side?: 'right' | 'bottom';
  items: MenuItem[];
}

/** A menu at a point of the window. */
export function Menu({ label, x, y, items, side = 'right' }: MenuProps): ReactNode {
  const choose = (event: Event, run: () => void): void => {
    // The item may open another overlay, which Radix's own closing would take away again.
    event.preventDefault();
    closeOverlay();
    run();
  };
  return (
    <Root open modal={false} onOpenChange={closeOverlay}>
      <Trigger className="menu-anchor" aria-label={label} tabIndex={-1} style={{ left: x, top: y }} />
      <Content
        className="menu floating"
        side={side}
        align="start"
        collisionPadding={8}
        loop
        // In a low window it scrolls, and what scrolls must take the focus.
        tabIndex={0}
        onCloseAutoFocus={(event) => event.preventDefault()}
      >
        {items.map((item, i) =>
          item === 'separator' ? (
            <Separator key={i} />
          ) : (
            <Item
              key={i}
              className="menu-item"
              role={item.checked === undefined ? 'menuitem' : 'menuitemcheckbox'}
              aria-checked={item.checked}
              onSelect={(event) => choose(event, item.run)}
            >
              <span>{item.label}</span>
              {item.checked && <Check size={14} />}
              {item.keys && <kbd>{item.keys}</kbd>}
            </Item>
          ),
        )}
      </Content>
    </Root>
  );
}
