import { useWorkspace } from './workspace';

/** Keeps `data-theme` on the root in step with the setting and the system. */
export function followTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = (): void => {
    const { theme } = useWorkspace.getState().settings;
    document.documentElement.dataset.theme = theme === 'system' ? (system.matches ? 'dark' : 'light') : theme;
  };
  apply();
  system.addEventListener('change', apply);
  useWorkspace.subscribe(apply);
}
