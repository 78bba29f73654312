import { useEffect, useState, type ReactNode } from 'react';
import { useSession, useSessionState } from '../../view/pane/context';
import type { Task } from '../../view/session/session';

/** Most tasks end before anyone could read their label. */
const SHOW_AFTER_MS = 200;
const TICK_MS = 100;

function TaskProgress({ task }: { task: Task }): ReactNode {
  const session = useSession();
  const [shown, setShown] = useState<{ progress?: number }>();
  useEffect(() => {
    const tick = (): void => {
      setShown({ progress: task.progress(session.get()) });
      timer = setTimeout(tick, TICK_MS);
    };
    let timer = setTimeout(tick, SHOW_AFTER_MS);
    return () => clearTimeout(timer);
  }, [session, task]);
  return (
    shown && (
      <div className="toast floating" role="status">
        {task.label}
        {shown.progress !== undefined && <progress aria-label={task.label} value={shown.progress} />}
        <button className="button" onClick={task.cancel}>
          Cancel
        </button>
      </div>
    )
  );
}

export function TaskList(): ReactNode {
  const tasks = useSessionState((state) => state.tasks);
  return (
    <div className="task-list">
      {Object.entries(tasks).map(([slot, task]) => task && <TaskProgress key={slot} task={task} />)}
    </div>
  );
}
