import { create } from 'zustand';
import { say } from '../../base/toast';

/** Several files that are dropped this far down the window are merged. */
export const MERGE_FROM = 0.72;

/** `files` is how many are held over the window. */
export const useDrop = create(() => ({ files: 0, merges: false }));

export function acceptDrops(): void {
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  const merges = ({ clientY }: DragEvent, files: number): boolean => files > 1 && clientY > innerHeight * MERGE_FROM;
  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    const files = window.fathom ? Math.max(1, event.dataTransfer!.items.length) : 0;
    useDrop.setState({ files, merges: merges(event, files) });
  });
  addEventListener('dragleave', (event) => event.relatedTarget ?? useDrop.setState({ files: 0 }));
  addEventListener('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    useDrop.setState({ files: 0 });
    const files = [...event.dataTransfer!.files];
    if (window.fathom) window.fathom.openDropped(files, merges(event, files.length));
    else say('A browser can show only the files named on the command line.');
  });
}
