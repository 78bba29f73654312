import { create } from 'zustand';
import { say } from '../../base/toast';

export const useDrop = create(() => ({ hovering: false }));

export function acceptDrops(): void {
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    useDrop.setState({ hovering: window.fathom !== undefined });
  });
  addEventListener('dragleave', (event) => event.relatedTarget ?? useDrop.setState({ hovering: false }));
  addEventListener('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    useDrop.setState({ hovering: false });
    if (window.fathom) window.fathom.openDropped([...event.dataTransfer!.files]);
    else say('A browser can show only the files named on the command line.');
  });
}
