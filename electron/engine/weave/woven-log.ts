import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE_MS } from '#shared/log/calendar';
import { clockOf, type DetectedLog, type LogChoice } from '#shared/log/format';
import type { Level } from '#shared/log/level';
import type { TimePoint, Timeline } from '#shared/log/timeline';
import type { Direction, Range } from '#shared/range';
import { spread, type SampledLine } from '../formats/samples';
import { DETECTION_SAMPLES, Log, type LogParts, type Reading } from '../log/log';
import { SAMPLE_BYTES } from '../log/sample-lines';
import { timelineOf } from '../log/timeline';
import { runAt } from './runs';
import { commonFormat } from './woven-format';
import type { Part, WovenText } from './woven-text';

/** Sampled lines of one part, with their offsets there, and for each of those its offset in the woven text. */
interface Sample {
  part: Part;
  lines: SampledLine[];
  woven: Map<number, number>;
}

/** A sample of a merge reads a little of each part. Beyond so many, fewer are taken. */
const CHEAP_PARTS = 16;
const KEPT_PROBES = 4096;
const GIVING_WAY = { ms: 50, times: 20 };

/** A woven text as a log. Each question about an entry goes to the log of its part. */
export class WovenLog extends Log {
  override readonly parts: LogParts;
  override readonly thrift: number;
  private readonly common: DetectedLog;
  private readonly probes = new Map<string, TimePoint[]>();

  /** @param formats Of the parts. */
  constructor(
    override readonly text: WovenText,
    formats: readonly DetectedLog[],
  ) {
    super(text, { name: 'the files' });
    this.thrift = text.isInterleaved ? Math.ceil(formats.length / CHEAP_PARTS) : 1;
    this.common = commonFormat(formats);
    const { mixedZones = false, zone = 0 } = this.common.clock ?? {};
    this.parts = {
      logs: text.parts.map(({ log }) => log),
      formats,
      offsetsAt: async (offset) => (await text.source.cutAt(offset)).offsets,
      offsetMsOf: (part) => text.parts[part]!.offsetMs,
      momentIn: (part, { time, asWritten }) => ({
        time: time - text.parts[part]!.offsetMs - (asWritten && mixedZones ? zone * MINUTE_MS : 0),
        asWritten: asWritten && !mixedZones,
      }),
      offsetOf: (part, offset) => text.source.offsetOf(part, offset),
    };
  }

  override format(): Promise<DetectedLog> {
    return Promise.resolve(this.common);
  }

  /** A choice is tried out on the last part. */
  override readingBy(choice: LogChoice): Promise<Reading> {
    return this.parts.logs.at(-1)?.readingBy(choice) ?? super.readingBy(choice);
  }

  override async timesOf(lines: readonly SampledLine[], most = Infinity): Promise<TimePoint[]> {
    const { mixedZones, zone = 0 } = this.common.clock ?? {};
    const points: TimePoint[] = [];
    for (const { part, lines: own, woven } of await this.byPart(lines)) {
      for (const { offset, time, shift } of await part.log.timesOf(own, Math.max(2, most)))
        points.push({
          offset: woven.get(offset)!,
          time: time + part.offsetMs,
          shift: mixedZones ? zone * MINUTE_MS : shift,
        });
    }
    return spread(
      points.sort((a, b) => a.offset - b.offset),
      most,
    );
  }

  override async levelsOf(lines: readonly SampledLine[]): Promise<(Level | undefined)[]> {
    await this.giveWay();
    return (await Promise.all((await this.byPart(lines)).map(({ part, lines: own }) => part.log.levelsOf(own)))).flat();
  }

  /** What is woven stays where it is, so they are kept. */
  override async probe(from: number, to: number, most: number, isUrgent = false): Promise<TimePoint[]> {
    const { probes } = this;
    const key = `${from} ${to} ${most}`;
    if (probes.has(key)) return probes.get(key)!;
    await this.giveWay(isUrgent);
    const points = await super.probe(from, to, most);
    if (probes.size > KEPT_PROBES) probes.clear();
    probes.set(key, points);
    return points;
  }

  /** Its samples lie at multiples of a power of two, so that those of a text that grows are mostly known. */
  override async timeline(samples = DETECTION_SAMPLES): Promise<Timeline | undefined> {
    const clock = clockOf(this.common);
    const { size } = this.text;
    const isUrgent = samples === DETECTION_SAMPLES;
    if (!clock) return undefined;
    if (size <= 4 * samples * SAMPLE_BYTES)
      return timelineOf(clock, await this.probe(0, size, 8 * Math.max(samples, 64), true));
    const step = 2 ** Math.round(Math.log2(size / Math.max(DETECTION_SAMPLES, samples / this.thrift)));
    const points: TimePoint[] = [];
    for (let from = 0; from < size - 5 * SAMPLE_BYTES; from += step)
      points.push(...(await this.sampleAt(from, 1, isUrgent)));
    const last = await this.sampleAt(size, -1, isUrgent);
    return timelineOf(clock, [...points.filter(({ offset }) => offset < (last[0]?.offset ?? size)), ...last]);
  }

  override async entryAt(offset: number): Promise<Range> {
    const { source, parts, size } = this.text;
    const run = offset < size && runAt(await source.runsIn({ start: offset, end: offset + 1 }), 'offset', offset);
    if (!run) return { start: size, end: size };
    const { strand } = run;
    const shift = run.offset - run.from;
    const { start, end } = await parts[strand.part]!.log.entryAt(offset - shift);
    return {
      start: Math.max(start, strand.start) + shift,
      end: (end < strand.end ? end : strand.end + strand.pad) + shift,
    };
  }

  /** That of the part which comes first, if all are tables alike. */
  override async tableHeader(): Promise<Range | undefined> {
    const first = this.common.layout.kind === 'delimited' ? await this.text.placeAt(0) : undefined;
    const header = first && (await this.parts.logs[first.part]!.tableHeader());
    return header && { start: 0, end: header.end - header.start };
  }

  /** Each sample costs this thread as much as a jump, and the timeline takes hundreds. */
  private async giveWay(isUrgent = false): Promise<void> {
    const { isInterleaved, runner } = this.text;
    for (let waits = 0; !isUrgent && isInterleaved && runner.isMoving && waits < GIVING_WAY.times; waits++)
      await sleep(GIVING_WAY.ms);
  }

  /** A stack trace or a banner may be long. */
  private async sampleAt(offset: number, direction: Direction, isUrgent: boolean): Promise<TimePoint[]> {
    const within = (bytes: number): Promise<TimePoint[]> =>
      this.probe(
        Math.max(0, Math.min(offset, offset + direction * bytes)),
        Math.max(offset, offset + direction * bytes),
        5,
        isUrgent,
      );
    const near = await within(SAMPLE_BYTES);
    return near.length > 0
      ? near
      : within(Math.min(this.text.geometry.entryBytes, this.text.size / DETECTION_SAMPLES / 8));
  }

  private async byPart(lines: readonly SampledLine[]): Promise<Sample[]> {
    const { source, parts } = this.text;
    const samples: Sample[] = [];
    for (let i = 0; i < lines.length;) {
      const start = lines[i]!.offset;
      const end = Math.min(source.size, start - (start % source.sheetBytes) + source.sheetBytes);
      const runs = await source.runsIn({ start, end });
      for (let line; (line = lines[i]) && line.offset < end; i++) {
        const { strand, from, offset } = runAt(runs, 'offset', line.offset);
        const sample = (samples[strand.part] ??= { part: parts[strand.part]!, lines: [], woven: new Map() });
        sample.lines.push({ offset: line.offset - offset + from, text: line.text });
        sample.woven.set(line.offset - offset + from, line.offset);
      }
    }
    return samples.filter(Boolean);
  }
}
