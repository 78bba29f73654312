import { createRoot } from 'react-dom/client';
import './theme/theme.css';
import './controls/controls.css';
import { App } from './app/app';
import { acceptDrops } from './app/drop';
import { watchWorkspace } from './app/workspace';
import { listenForCommands } from './commands/keyboard';
import { trackTabs } from './tabs/open-tabs';
import { followTheme } from './theme/theme';

watchWorkspace();
trackTabs();
followTheme();
listenForCommands();
acceptDrops();
createRoot(document.getElementById('root')!).render(<App />);
