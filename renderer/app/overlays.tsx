import { useContext, useEffect, type ComponentType, type ReactNode } from 'react';
import { GoToBox } from '../navigation/go-to-box';
import { SessionContext } from '../session/hooks';
import { focusText, useOverlay, type DialogKind } from './overlay';
import { showToast, useToast } from './toast';
import { loadExtras, useExtras } from './use-extras';

function CurrentOverlay(): ReactNode {
  const overlay = useOverlay((state) => state.overlay);
  const extras = useExtras();
  const session = useContext(SessionContext);
  useEffect(() => {
    if (overlay) loadExtras();
    else if (document.activeElement === document.body) focusText();
  }, [overlay]);

  if (!overlay) return null;
  if (overlay.kind === 'goTo') return session && <GoToBox />;
  if (overlay.kind === 'menu') return extras.Menu && <extras.Menu {...overlay} />;
  const dialogs: Partial<Record<DialogKind, ComponentType>> = {
    palette: extras.Palette,
    shortcuts: extras.ShortcutSheet,
    highlights: extras.HighlightEditor,
    ...(session && {
      export: extras.ExportDialog,
      format: extras.FormatDialog,
      columns: extras.ColumnsDialog,
      savedFilters: extras.SavedFilters,
    }),
  };
  const Dialog = dialogs[overlay.kind];
  return Dialog && <Dialog />;
}

function CurrentToast(): ReactNode {
  const toast = useToast((state) => state.toast);
  const act = (): void => {
    showToast(undefined);
    toast?.action?.run();
  };
  return (
    <div className="toast-place" role="status">
      {toast && (
        <div className="toast floating" data-failure={toast.failure}>
          <span>{toast.message}</span>
          {toast.action && (
            <button className="button" onClick={act}>
              {toast.action.label}
            </button>
          )}
        </div>
      )}
    </div>
  );
}

export function Overlays(): ReactNode {
  return (
    <>
      <CurrentOverlay />
      <CurrentToast />
    </>
  );
}
