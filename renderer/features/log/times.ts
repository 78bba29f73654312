import { MINUTE_MS, localZone } from '#shared/log/calendar';
import { clockOf, type Clock } from '#shared/log/format';
import { wallAt, type Timeline } from '#shared/log/timeline';
import { formatTime, hasDate, instantOf, type Time } from '#shared/log/timestamp';
import type { TextState } from '../../view/session/session';

export function clockIn({ file }: TextState): Clock | undefined {
  return file.log && clockOf(file.log);
}

/** How times are shown, if not as the log writes them. */
export interface Conversion {
  to: 'local' | 'utc';
  /** The zone of a stamp that names none. Where the log has none at all, that is taken to be UTC. */
  from?: number;
}

/** A time with no date is in no known season, so it stays as it is. */
export function conversionOf(state: TextState): Conversion | undefined {
  const clock = clockIn(state);
  const { zone = 'log' } = state.options;
  return clock && zone !== 'log' && hasDate(clock.kind) ? { to: zone, from: clock.zone } : undefined;
}

/** The offset, in minutes, that an instant is shown with. */
export const zoneOf = (instant: number, { to }: Conversion): number => (to === 'local' ? localZone(instant) : 0);

const shift = (instant: number, conversion: Conversion): number => instant + zoneOf(instant, conversion) * MINUTE_MS;

/** As dmesg writes it, and as it can be typed. */
export function writeUptime({ wall, fraction }: Time): string {
  return `${Math.floor(wall / 1000)}.${fraction || 0}`;
}

export function showStamp(time: Time, conversion: Conversion | undefined): string {
  return formatTime(conversion ? { ...time, wall: shift(instantOf(time, conversion.from), conversion) } : time);
}

/** A point of the timeline, to the second. */
export function showInstant({ clock, points }: Timeline, instant: number, conversion: Conversion | undefined): string {
  return formatTime({
    wall: conversion ? shift(instant, conversion) : wallAt(points, instant),
    fraction: '',
    kind: clock.kind,
  });
}
