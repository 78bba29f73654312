import type { CSSProperties } from 'react';
import type { Range } from '#shared/range';
import { findEscapes, styleParameters } from '#shared/text/escapes';

/** One of the theme's eight colours, or red, green and blue. */
type Color = number | readonly [number, number, number];

interface Pen {
  color?: Color;
  background?: Color;
  bold?: boolean;
  dim?: boolean;
  italic?: boolean;
  underline?: boolean;
  inverse?: boolean;
  struck?: boolean;
}

/** A range of a row's text that is drawn in its own way. */
export interface Tint extends Range {
  className: string;
  style?: CSSProperties;
}

const SWITCHES: Record<number, Pen> = {
  1: { bold: true },
  2: { dim: true },
  3: { italic: true },
  4: { underline: true },
  7: { inverse: true },
  9: { struck: true },
  22: { bold: false, dim: false },
  23: { italic: false },
  24: { underline: false },
  27: { inverse: false },
  29: { struck: false },
  39: { color: undefined },
  49: { background: undefined },
};

/** The 256 colours of xterm: sixteen named ones, a cube of six steps a side, and a ramp of greys. */
function indexedColor(index: number): Color {
  if (index < 16) return index === 8 ? [128, 128, 128] : index % 8;
  const grey = 8 + (index - 232) * 10;
  const step = (divisor: number): number => [0, 95, 135, 175, 215, 255][Math.floor((index - 16) / divisor) % 6]!;
  return index >= 232 ? [grey, grey, grey] : [step(36), step(6), step(1)];
}

/** Takes the arguments of 38 or 48 off the front of `codes`. */
function takeColor(codes: number[]): Color | undefined {
  const mode = codes.shift();
  const values = codes.splice(0, mode === 2 ? 3 : 1).map((value) => Math.min(255, value));
  if (mode === 2) return values.length === 3 ? [values[0]!, values[1]!, values[2]!] : undefined;
  return mode === 5 && values.length === 1 ? indexedColor(values[0]!) : undefined;
}

function applyCodes(start: Pen, parameters: string): Pen {
  let pen = { ...start };
  // In the colon form a true colour may name a colour space, and an underline a style; neither matters here.
  const codes = parameters
    .replace(/8:2:\d*(?=:\d+:\d+:\d+)/g, '8:2')
    .replace(/(?<=^|;)4:(\d+)/g, (_, style) => (style === '0' ? '24' : '4'))
    .split(/[;:]/)
    .map(Number);
  for (let code; (code = codes.shift()) !== undefined;) {
    const [group, digit] = [Math.floor(code / 10), code % 10];
    if (code === 0) pen = {};
    else if (code in SWITCHES) Object.assign(pen, SWITCHES[code]);
    else if (code === 38) pen.color = takeColor(codes);
    else if (code === 48) pen.background = takeColor(codes);
    else if (code === 58) takeColor(codes);
    else if ((group === 3 || group === 9) && digit < 8) pen.color = indexedColor(digit + (group === 9 ? 8 : 0));
    else if ((group === 4 || group === 10) && digit < 8) pen.background = digit;
  }
  return pen;
}

function luminance(rgb: readonly number[]): number {
  const [red, green, blue] = rgb.map((value) => (value / 255) ** 2.2);
  return 0.2126 * red! + 0.7152 * green! + 0.0722 * blue!;
}

/** The colour, moved towards white or black just far enough to be read on the theme's page. */
function readable(color: Color, theme: 'light' | 'dark'): string {
  if (typeof color === 'number') return `var(--ansi-${color})`;
  const target = theme === 'dark' ? 255 : 0;
  let rgb: readonly number[] = color;
  while (theme === 'dark' ? luminance(rgb) < 0.26 : luminance(rgb) > 0.15) {
    rgb = rgb.map((value) => value + (target - value) * 0.08);
  }
  return `rgb(${rgb.map(Math.round).join(' ')})`;
}

function styleOf(pen: Pen): CSSProperties {
  const { color, background } = pen.inverse ? { color: pen.background, background: pen.color ?? 7 } : pen;
  const wash = typeof background === 'object' ? `rgb(${background.join(' ')})` : `var(--ansi-${background})`;
  const lines = [pen.underline && 'underline', pen.struck && 'line-through'].filter(Boolean).join(' ');
  return {
    ...(color !== undefined && { '--on-light': readable(color, 'light'), '--on-dark': readable(color, 'dark') }),
    // A wash instead of the full colour keeps any text on it readable.
    ...(background !== undefined && { background: `color-mix(in srgb, ${wash} 24%, transparent)` }),
    ...(pen.bold && { fontWeight: 700 }),
    ...(pen.dim && { opacity: 0.75 }),
    ...(pen.italic && { fontStyle: 'italic' }),
    ...(lines && { textDecoration: lines }),
  };
}

/** The colours and styles that a row's own escapes set. Each row starts afresh, since it may be reached from anywhere. */
export function ansiTints(text: string): Tint[] {
  const escapes = findEscapes(text);
  let pen: Pen = {};
  return escapes.flatMap((escape, i) => {
    const parameters = styleParameters(text.slice(escape.start, escape.end));
    if (parameters !== undefined) pen = applyCodes(pen, parameters);
    const style = styleOf(pen);
    const range = { start: escape.end, end: escapes[i + 1]?.start ?? text.length };
    return range.start < range.end && Object.keys(style).length > 0 ? { ...range, className: 'ansi', style } : [];
  });
}
