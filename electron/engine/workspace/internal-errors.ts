import type { InternalError } from '#shared/api/results';
import { describeFailure, type Failure } from '#shared/errors';
import { errorLogPath, type Folders } from '../base/folders';
import { describeVersions } from '../base/versions';
import { ErrorLog } from '../store/error-log';

/** Logs the internal errors of the engine and of the page, and holds the last one until the user dismisses it. */
export class InternalErrors {
  readonly log: ErrorLog;
  shown?: InternalError;
  private shownTrace?: string;

  constructor(
    folders: Folders,
    private readonly onChange: () => void,
  ) {
    this.log = new ErrorLog(errorLogPath(folders));
  }

  /** @param part What has stopped working, if that is known. */
  add(failure: Failure, part?: string): void {
    void this.log.add(part ?? 'Fathom', failure.trace);
    // To show an error may bring it about again, and that must come to rest.
    if (this.shown && this.shownTrace === failure.trace) return;
    const message = `${part ? `${part} stopped working. ` : ''}${describeFailure(failure)}`;
    this.shown = { message, details: [message, describeVersions(), failure.trace].filter(Boolean).join('\n') };
    this.shownTrace = failure.trace;
    this.onChange();
  }

  dismiss(): void {
    this.shown = undefined;
    this.onChange();
  }
}
