import type { ExportOutcome } from '#shared/api/results';
import type { CommandId } from '#shared/commands';
import type { Export, ExportControl } from '../export/export';

export interface ExportDelivery extends ExportControl {
  job: Export;
  suggestedName: string;
  /** The source's own, where it has one. */
  folder?: string;
  splitBytes?: number;
  /** The identities of the files on view. */
  protectedFiles(): Promise<string[]>;
  onDownloadUrl(url: string): void;
}

export interface SystemNotification {
  title: string;
  body: string;
  onClick(): void;
  onFailure(reason: string): void;
}

/** What differs between the desktop app and the server. */
export interface Host {
  kind: 'desktop' | 'browser';
  /** The path of the command, where the way of installing leaves `fathom` off the shell's path. */
  command?: string;
  /** Nothing if the user thought better of it. */
  deliverExport(delivery: ExportDelivery): Promise<ExportOutcome['paths'] | undefined>;
  /** Only the desktop has these: a browser sees just the files that were named on the command line. */
  desktop?: {
    /** @param folders The user picks folders instead. */
    pickFiles(startIn: string | undefined, folders?: boolean): Promise<string[]>;
    showInFolder(path: string): void;
    /** A page may write to the clipboard only just after a key or a click in it, which a menu or a long copy is not. */
    writeClipboard(text: string): Promise<void>;
    notify(notification: SystemNotification): void;
    /** These get a check mark in the menu, and the others lose theirs. */
    checkMenuItems(commands: readonly CommandId[]): void;
  };
}
