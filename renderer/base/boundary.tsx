import { Component, type ReactNode } from 'react';
import { reportClosed, reportLeftOut } from './faults';

interface BoundaryProps {
  /** Completes "… stopped working". */
  part: string;
  children: ReactNode;
  /** What is drawn in its place. */
  fallback?: ReactNode;
  /** For what the user has opened, and can open again. */
  close?(): void;
}

/** If its children throw while they are drawn, they are left out and the rest of the page stays. */
export class Boundary extends Component<BoundaryProps, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override componentDidCatch(error: unknown): void {
    const { part, close } = this.props;
    (close ? reportClosed : reportLeftOut)(part, error);
    close?.();
  }

  override render(): ReactNode {
    return this.state.failed ? this.props.fallback : this.props.children;
  }
}
