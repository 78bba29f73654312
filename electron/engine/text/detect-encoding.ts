import { isAscii, isUtf8 } from 'node:buffer';
import type { DetectedFormat } from '#shared/text/format';
import { charsetOf } from './charset';
import { guessLegacyEncoding } from './guess-legacy';

export type EncodingFinding = Pick<DetectedFormat, 'encoding' | 'evidence'>;

/** UTF-32LE comes before UTF-16LE, whose BOM it starts with. */
const BOM_ENCODINGS = ['utf-8', 'utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'];
/** The bytes of a sample that the byte-by-byte tests look at. */
const CLOSE_LOOK_BYTES = 16 * 1024;

export function bomOf(encoding: string): Buffer {
  return (BOM_ENCODINGS.includes(encoding) && charsetOf(encoding).encode('\ufeff')) || Buffer.alloc(0);
}

export function startsWithBom(head: Buffer, encoding: string): boolean {
  const bom = bomOf(encoding);
  return bom.length > 0 && bom.equals(head.subarray(0, bom.length));
}

/** @param samples The first is the start of the text; each starts at a multiple of four bytes from it. */
export function detectEncoding(samples: readonly Buffer[]): EncodingFinding {
  const byBom = BOM_ENCODINGS.find((encoding) => startsWithBom(samples[0]!, encoding));
  if (byBom) return { encoding: byBom, evidence: 'bom' };
  const wide = detectWide(samples);
  if (wide) return { encoding: wide, evidence: 'guess' };
  if (samples.every((sample) => isAscii(sample))) return { encoding: 'utf-8', evidence: 'ascii' };

  const whole = samples.map((sample, i) => withoutTornEdges(sample, i > 0));
  if (whole.every((sample) => isUtf8(sample))) return { encoding: 'utf-8', evidence: 'content' };
  const lines = linesWithHighBytes(whole);
  const text = lines.toString('utf8');
  const bad = text.match(/\ufffd/g)?.length ?? 0;
  const good = text.match(/[\xa0-\ufffc]/g)?.length ?? 0;
  // Legacy text is valid UTF-8 only by accident: in East Asian text, for about one character in four.
  return { encoding: good > 0 && good * 1.5 >= bad ? 'utf-8' : guessLegacyEncoding(lines), evidence: 'guess' };
}

/** Text without a BOM is UTF-16 or UTF-32 when it has zeros, and reads as clean text that way. */
function detectWide(samples: readonly Buffer[]): string | undefined {
  const looks = samples.map((sample) => sample.subarray(0, Math.min(CLOSE_LOOK_BYTES, sample.length)));
  if (!looks.some((look) => look.includes(0))) return undefined;
  const texts = looks.filter((look) => !look.equals(Buffer.alloc(look.length))).slice(0, 3);
  const scores = ['utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'].map((encoding) => {
    const text = texts
      .map((look) =>
        charsetOf(encoding)
          .decode(look)
          .replace(/\0{8,}/g, ''),
      )
      .join('');
    const share = (regex: RegExp): number => 1 - text.replace(regex, '').length / text.length;
    const plain = share(/[\t\r\n -~]+/g);
    const clean = text.length > 1 && share(/[^\P{Cc}\t\r\n\x1b]|[\ufffd\p{Co}]/gu) < (plain > 0.5 ? 0.2 : 0.02);
    // ASCII with NULs in it also reads as ideographs, but then its lines have no ends and its bytes are all printable.
    const ideographic = text.includes('\n') && !texts.every((look) => /^[\0\t\r\n -~]*$/.test(look.toString('latin1')));
    return {
      encoding,
      plain: clean && (plain > 0.6 || (plain > 0.005 && ideographic && isOneSided(texts))) ? plain : 0,
    };
  });
  const best = scores.sort((a, b) => b.plain - a.plain)[0]!;
  return best.plain > 0 ? best.encoding : undefined;
}

/** In UTF-16, LF comes with a zero on one side of it nearly every time. */
function isOneSided(samples: readonly Buffer[]): boolean {
  const text = samples.map((sample) => sample.toString('latin1')).join('');
  return text.split(/\n\0|\0\n/).length - 1 > (text.split('\n').length - 1) / 4;
}

/** Drops a character that the edge of the sample, or a writer in mid-character, has torn. */
function withoutTornEdges(sample: Buffer, tornStart: boolean): Buffer {
  let start = 0;
  while (tornStart && start < 3 && ((sample[start] ?? 0) & 0xc0) === 0x80) start++;
  const last = charsetOf('utf-8').characterStart(sample, Math.max(0, sample.length - 1), 0);
  return sample.subarray(start, (sample[last] ?? 0) >= 0xc2 && !isUtf8(sample.subarray(last)) ? last : undefined);
}

/** The neighbourhoods of bytes past ASCII, so that a few accents are not drowned by a log's other text. */
function linesWithHighBytes(samples: readonly Buffer[]): Buffer {
  let found = '';
  for (const sample of samples) {
    const text = isAscii(sample) ? '' : sample.toString('latin1');
    const quota = found.length + CLOSE_LOOK_BYTES;
    for (const { index, 0: run } of text.matchAll(
      /[\x80-\xff](?:[^\n\x80-\xff]{0,24}[\x80-\xff]){0,2000}[^\n\x80-\xff]{0,12}/g,
    )) {
      if (found.length >= quota) break;
      found += `${/[^\n\x80-\xff]*$/.exec(text.slice(Math.max(0, index - 12), index))![0]}${run}\n`;
    }
  }
  return Buffer.from(found, 'latin1');
}
