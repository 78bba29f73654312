import { release } from 'node:os';
import { version } from '../../../package.json';

/** What is running, as names and their versions, for a report of an error. */
export function versions(): [string, string][] {
  const { electron, chrome, node, v8 } = process.versions;
  const system = `${process.platform} ${release()} ${process.arch}`;
  const all = { Fathom: version, Electron: electron, Chromium: chrome, Node: node, V8: v8, System: system };
  return Object.entries(all).flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : []));
}

export function describeVersions(): string {
  return versions()
    .map((pair) => pair.join(' '))
    .join(', ');
}
