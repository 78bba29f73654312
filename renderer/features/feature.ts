import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { Settings } from '#shared/api/stored';
import type { CommandId } from '#shared/commands';
import type { Pane, PaneHooks } from '../view/pane/pane';
import type { Session, SessionState } from '../view/session/session';
import { guardFeature } from './guard-feature';

/** What a command on a file works on. */
export interface Target {
  session: Session;
  /** The tab's own text, which searches and following move. */
  main: Pane;
  /** The pane that had the keyboard last, whose selection and keys are meant. */
  focused: Pane;
}

export type Actions<On> = Partial<Record<CommandId, (on: On) => unknown>>;

export type Checks<On> = Partial<Record<CommandId, (on: On) => boolean | undefined>>;

/** The toolbar's groups of buttons, from left to right. */
export const TOOL_GROUPS = ['seek', 'show', 'live'] as const;

export interface Tool {
  command: CommandId;
  icon: LucideIcon;
  group: (typeof TOOL_GROUPS)[number];
  labelled?: boolean;
  /** Without this, it is pressed while its command is checked. */
  pressed?(state: SessionState): boolean;
}

/** The places on a file's page, from top to bottom. `status` lies before the file's size, and `statusEnd` after it. */
export type Slot = 'bar' | 'aboveText' | 'overText' | 'secondText' | 'notice' | 'underText' | 'status' | 'statusEnd';

/** All that a feature gives to the page. Its state is a `statePart`, and the titles and keys of its commands are shared. */
export interface Feature extends PaneHooks {
  /** Completes "… stopped working", should it fail. */
  name: string;
  /** A file has become ready. What is started here ends with the pane's signal. */
  start?(main: Pane): void;
  /** Its first text is on screen. */
  afterPaint?(main: Pane): void;
  beforeClose?(main: Pane): void;
  actions?: Actions<Target>;
  /** Those that need no file. */
  windowActions?: Actions<null>;
  /** Whether each of its checkable commands is on. */
  checks?: Checks<SessionState>;
  windowChecks?: Checks<Settings>;
  /** Why the tab wants attention, if it does. */
  tabAlert?(state: SessionState): string | undefined;
  /** Keys in the text that are no commands, by their names. */
  keys?: Record<string, (target: Target) => void>;
  /** Returns true if it has used Esc up. */
  escape?(target: Target): boolean;
  tools?: Tool[];
  pieces?: Partial<Record<Slot, ComponentType[]>>;
}

const features: Feature[] = [];

/** In the order of `shell/features.ts`. */
export const FEATURES: readonly Feature[] = features;

/** Each folder's `feature.ts` calls this as it loads, and only the shell's list imports that file. */
export function addFeature(feature: Feature): void {
  features.push(guardFeature(feature));
}
