import { useEffect, type ReactNode } from 'react';
import { Boundary } from '../../base/boundary';
import { closeOverlay, focusText, useOverlay } from '../../base/overlay';
import { showToast, useToast } from '../../base/toast';

function CurrentOverlay(): ReactNode {
  const overlay = useOverlay((state) => state.overlay);
  useEffect(() => {
    if (!overlay && document.activeElement === document.body) focusText();
  }, [overlay]);
  return (
    overlay && (
      <Boundary part="The dialog" close={closeOverlay}>
        {overlay}
      </Boundary>
    )
  );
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
