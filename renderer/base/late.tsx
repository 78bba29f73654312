import { useEffect, type ComponentType, type ReactNode } from 'react';
import { create } from 'zustand';
import { useConnection } from './client';

// Dialogs, menus and panels are a quarter of the page's code, so they load after the first text is on screen.

const unloaded: (() => Promise<void>)[] = [];

/** Stands in for a component that loads late. It draws nothing until that has come. */
export function late<Props extends object>(load: () => Promise<ComponentType<Props>>): ComponentType<Props> {
  const useLoaded = create<{ Loaded?: ComponentType<Props> }>(() => ({}));
  unloaded.push(async () => useLoaded.setState({ Loaded: await load() }));
  return function Late(props: Props): ReactNode {
    const { Loaded } = useLoaded();
    useEffect(loadLateComponents, []);
    return Loaded && <Loaded {...props} />;
  };
}

export function loadLateComponents(): void {
  // A browser never fetches a failed module again. The engine has the tabs and places, so a reload loses little.
  Promise.all(unloaded.splice(0).map((load) => load())).catch(() =>
    useConnection.subscribe(({ lost }) => lost || location.reload()),
  );
}
