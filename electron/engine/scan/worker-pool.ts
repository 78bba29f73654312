import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { FathomError, cancelled, patternTooSlow } from '#shared/errors';
import { limits } from '#shared/limits';
import { sourceKey } from '../source/source-reader';
import { SIGNAL, type RunOptions, type Task, type TaskReply, type TaskRunner } from './task';

/** Memory bandwidth is used up by about this many readers, and each thread costs some megabytes. */
export const SCAN_THREADS = Math.min(12, availableParallelism());
const WATCH_MS = 50;
/** A worker that has been in one read for this long no longer counts, so that other files get a worker. */
const STALL_MS = 500;
/** A worker that ignores a cancel for this long is inside a regex, and is ended. */
const CANCEL_GRACE_MS = 100;
const IDLE_MS = 5000;
/** A rest lasts from a key until its rows are painted. The work between two keeps a scan going while a key is held. */
const REST_MS = 45;
const WORK_MS = 25;
/** Longer than the gap between two keys, or two reads of a scroll. */
const MOVING_MS = 400;

interface Job {
  task: Task;
  options: RunOptions;
  /** It has already lost one worker. */
  retried: boolean;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

interface Lane {
  worker: Worker;
  signals: Int32Array;
  job?: Job;
  lastBeat: number;
  /** How long `lastBeat` has stood, counted in ticks of the watchdog so that a sleeping computer adds nothing. */
  stillMs: number;
  /** It is resting, or has only just stopped. */
  rested?: boolean;
}

export interface PoolOptions {
  script: string;
  size?: number;
  /** Scans yield to the rest of the program. */
  background?: boolean;
}

/** Worker threads, started on demand and ended when idle. It outlasts a worker that dies, hangs or stalls. */
export class WorkerPool implements TaskRunner {
  readonly size: number;
  private readonly lanes = new Set<Lane>();
  private queue: Job[] = [];
  private watchdog?: NodeJS.Timeout;
  private idleTimer?: NodeJS.Timeout;
  /** It runs while the user is moving through a text. */
  private moving?: NodeJS.Timeout;

  constructor(private readonly options: PoolOptions) {
    this.size = options.size ?? SCAN_THREADS;
  }

  get workers(): Worker[] {
    return [...this.lanes].map((lane) => lane.worker);
  }

  /** How many workers could begin a task at once. */
  get started(): number {
    return [...this.lanes].filter(({ signals }) => Atomics.load(signals, SIGNAL.started)).length;
  }

  /** Starts the threads ahead of the first task, so that they load while the file opens. */
  warmUp(): void {
    while (this.lanes.size < this.size) this.addLane();
    this.dispatch();
  }

  run<Result>(task: Task, options: RunOptions): Promise<Result> {
    const { signal } = options;
    if (signal?.aborted) return Promise.reject(cancelled());
    let job: Job;
    const cancel = (): void => this.cancel(job);
    signal?.addEventListener('abort', cancel);
    return new Promise<Result>((resolve, reject) => {
      job = { task, options, retried: false, resolve, reject };
      this.queue.push(job);
      this.dispatch();
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  /** A low priority is not enough: a jump passes through ten threads, and each would wait for a worker's turn to end. */
  makeRoom(moving: boolean): void {
    if (moving) {
      clearTimeout(this.moving);
      this.moving = setTimeout(() => {
        this.moving = undefined;
        this.dispatch();
      }, MOVING_MS);
    }
    const scanning = [...this.lanes].filter(({ job }) => job && !job.options.urgent);
    for (const lane of scanning.slice(0, moving ? 2 : Number(this.lanes.size > 1))) rest(lane);
  }

  get isMoving(): boolean {
    return this.moving !== undefined;
  }

  close(): void {
    for (const job of [...this.queue.splice(0), ...[...this.lanes].map((lane) => lane.job)]) job?.reject(cancelled());
    for (const lane of this.lanes) this.removeLane(lane);
    this.dispatch();
  }

  private cancel(job: Job): void {
    this.queue = this.queue.filter((other) => other !== job);
    for (const lane of this.lanes) if (lane.job === job) Atomics.store(lane.signals, SIGNAL.cancel, 1);
    job.reject(cancelled());
  }

  private dispatch(): void {
    for (let index; (index = this.nextJobIndex()) >= 0;) {
      const lanes = [...this.lanes];
      const lane =
        lanes.find((other) => !other.job) ??
        (lanes.filter((other) => !isStalled(other)).length < this.size ? this.addLane() : undefined);
      if (!lane) break;
      lane.job = this.queue.splice(index, 1)[0]!;
      lane.stillMs = 0;
      Atomics.store(lane.signals, SIGNAL.cancel, 0);
      lane.worker.postMessage(lane.job.task);
    }
    this.setTimers();
  }

  /** Urgent jobs first, and idle ones last. A file that has stalled a worker gets no other until that one is back. */
  private nextJobIndex(): number {
    const sourceOf = (job: Job): string => sourceKey(job.task.file.source);
    const stalled = [...this.lanes].filter(isStalled).map((lane) => sourceOf(lane.job!));
    const ready = (job: Job): boolean => !stalled.some((source) => source === sourceOf(job));
    const urgent = this.queue.findIndex((job) => job.options.urgent && ready(job));
    const asked = urgent >= 0 ? urgent : this.queue.findIndex((job) => !job.options.idle && ready(job));
    return asked >= 0 || !this.hasTimeToSpare() ? asked : this.queue.findIndex(ready);
  }

  private hasTimeToSpare(): boolean {
    const running = [...this.lanes].flatMap((lane) => (lane.job && !isStalled(lane) ? lane.job : []));
    return !this.moving && running.length < Math.max(1, this.size - 1) && running.every(({ options }) => options.idle);
  }

  /** The watchdog keeps the process alive while there is work; idle workers do not. */
  private setTimers(): void {
    clearTimeout(this.idleTimer);
    if ([...this.lanes].some((lane) => lane.job)) {
      this.watchdog ??= setInterval(() => this.watch(), WATCH_MS);
      return;
    }
    clearInterval(this.watchdog);
    this.watchdog = undefined;
    if (this.lanes.size > 0 && this.queue.length === 0)
      this.idleTimer = setTimeout(() => this.close(), IDLE_MS).unref();
  }

  private watch(): void {
    for (const lane of this.lanes) {
      if (!lane.job) continue;
      const beat = Atomics.load(lane.signals, SIGNAL.beat);
      lane.stillMs = beat === lane.lastBeat ? lane.stillMs + WATCH_MS : 0;
      lane.lastBeat = beat;
      const inPattern = beat !== 0 && (beat & 1) === 0 && lane.job.task.usesPattern;
      const patience = lane.job.options.signal?.aborted ? CANCEL_GRACE_MS : limits.patternMs;
      if (inPattern && lane.stillMs >= patience) {
        lane.job.reject(patternTooSlow());
        this.removeLane(lane);
      }
    }
    this.dispatch();
  }

  private addLane(): Lane {
    const signals = new Int32Array(new SharedArrayBuffer(16));
    const worker = new Worker(this.options.script, {
      workerData: { signals, background: this.options.background },
      // Or this thread would open its own streams to pass on output that never comes.
      stdout: true,
      stderr: true,
      // A scan makes only short-lived strings; a small nursery stays in cache and out of the memory figures.
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    const lane: Lane = { worker, signals, lastBeat: 0, stillMs: 0 };
    worker.on('message', (reply: TaskReply) => {
      const { job } = lane;
      lane.job = undefined;
      if ('failure' in reply) job?.reject(FathomError.from(reply.failure));
      else job?.resolve(reply.result);
      this.dispatch();
    });
    let cause: Error | undefined;
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => this.recover(lane, cause));
    worker.unref();
    this.lanes.add(lane);
    return lane;
  }

  private removeLane(lane: Lane): void {
    this.lanes.delete(lane);
    void lane.worker.terminate();
  }

  private recover(lane: Lane, cause?: Error): void {
    const { job } = lane;
    if (!this.lanes.delete(lane)) return;
    if (job?.retried)
      job.reject(
        new FathomError('internal', `A worker thread failed twice: ${cause?.message ?? 'it stopped'}.`, { cause }),
      );
    else if (job && !job.options.signal?.aborted) {
      job.retried = true;
      this.queue.unshift(job);
    }
    this.dispatch();
  }
}

function isStalled(lane: Lane): boolean {
  return lane.job !== undefined && (lane.lastBeat & 1) === 1 && lane.stillMs >= STALL_MS;
}

function rest(lane: Lane): void {
  if (lane.rested) return;
  lane.rested = true;
  Atomics.store(lane.signals, SIGNAL.rest, 1);
  setTimeout(() => {
    Atomics.store(lane.signals, SIGNAL.rest, 0);
    Atomics.notify(lane.signals, SIGNAL.rest);
    setTimeout(() => (lane.rested = false), WORK_MS);
  }, REST_MS);
}
