import { createRoot } from 'react-dom/client';
import '../../base/theme.css';
import '../../base/controls/controls.css';
import { watchForFaults } from '../../base/faults';
import { followTheme } from '../../base/theme';
import { watchWorkspace } from '../../base/workspace';
import { listenForCommands } from '../commands/keyboard';
import '../features';
import { trackTabs } from '../tabs/open-tabs';
import { App } from './app';
import { acceptDrops } from './drop';

watchForFaults();
watchWorkspace();
trackTabs();
followTheme();
listenForCommands();
acceptDrops();
createRoot(document.getElementById('root')!).render(<App />);
