import { limits } from '#shared/limits';
import { requireEncoding } from '#shared/text/encodings';
import { chosenEnding, type DetectedFormat, type Ending, type FormatChoice } from '#shared/text/format';
import type { ByteSource } from '../source/byte-source';
import { charsetOf } from './charsets';
import { bomOf, detectEncoding, startsWithBom, type EncodingFinding } from './detect-encoding';

const SAMPLE_BYTES = 32 * 1024;
/** Where a large file is sampled, as shares of its length. */
const SAMPLE_PLACES = [0, 0.25, 0.5, 0.75, 1];
/** Text has next to none of these; random bytes have about one in ten. */
const BINARY_CONTROLS = /[\x01-\x06\x0e-\x1a\x1c\x1d\x7f]/g;

/** Samples the start, middle and end of the text. `witnesses` are as for `detectEncoding`. */
export async function detectFormat(
  source: ByteSource,
  choice: FormatChoice,
  witnesses: readonly Buffer[] = [],
): Promise<DetectedFormat> {
  const ending = chosenEnding(choice);
  const named = choice.encoding && choice.encoding !== 'auto' ? requireEncoding(choice.encoding) : undefined;
  const headerSize = Math.min(source.size, choice.headerSize ?? 0);
  const samples = await readSamples(source, headerSize);

  const finding = named ? withByteOrder(named, samples) : detectEncoding(samples, witnesses);
  const { encoding, evidence } = finding;
  const binary = looksBinary(samples[0]!) && charsetOf(encoding).unit === 1;
  return {
    ...(binary && !named ? { encoding: 'utf-8', evidence } : finding),
    dataStart: (choice.headerSize ?? 0) + (startsWithBom(samples[0]!, encoding) ? bomOf(encoding).length : 0),
    ...(ending ? { ending, endingName: nameOf(ending) } : detectEnding(samples, encoding)),
    binary: binary && !ending,
  };
}

async function readSamples(source: ByteSource, start: number): Promise<Buffer[]> {
  const length = source.size - start;
  if (length <= limits.detectWholeBytes) return [await source.read(start, length)];
  const places = SAMPLE_PLACES.map((share) => share * (length - SAMPLE_BYTES));
  return Promise.all(places.map((place) => source.read(start + Math.floor(place / 4) * 4, SAMPLE_BYTES)));
}

function withByteOrder(encoding: string, samples: readonly Buffer[]): EncodingFinding {
  if (encoding !== 'utf-16' && encoding !== 'utf-32') return { encoding, evidence: 'chosen' };
  const big = detectEncoding(samples).encoding === `${encoding}be`;
  return { encoding: `${encoding}${big ? 'be' : 'le'}`, evidence: 'chosen' };
}

function looksBinary(head: Buffer): boolean {
  const text = head.toString('latin1', 0, 8192);
  const controls = text.match(BINARY_CONTROLS)?.length ?? 0;
  return text.includes('\0') && controls >= 4 && controls > text.replace(/\0+/g, '\0').length / 50;
}

function detectEnding(samples: readonly Buffer[], encoding: string): Pick<DetectedFormat, 'ending' | 'endingName'> {
  const charset = charsetOf(encoding);
  const textOf = (sample: Buffer): string => (charset.unit === 1 ? sample.toString('latin1') : charset.decode(sample));
  const withLf = samples.find((sample) => sample.includes(10) && (charset.unit === 1 || textOf(sample).includes('\n')));
  if (withLf) {
    const text = textOf(withLf.subarray(0, SAMPLE_BYTES));
    const mostlyCrlf = (text.split('\r\n').length - 1) * 2 > text.split('\n').length - 1;
    return { ending: { kind: 'auto' }, endingName: mostlyCrlf ? 'crlf' : 'lf' };
  }
  const withCr = samples.some((sample) => sample.includes(13) && textOf(sample).includes('\r'));
  return withCr
    ? { ending: { kind: 'text', text: '\r' }, endingName: 'cr' }
    : { ending: { kind: 'auto' }, endingName: 'lf' };
}

function nameOf(ending: Ending): string {
  if (ending.kind !== 'text') return ending.kind === 'record' ? `${ending.size}-byte records` : 'lf';
  const escaped = (control: string): string => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return (
    new Map([
      ['\n', 'lf'],
      ['\r\n', 'crlf'],
      ['\r', 'cr'],
    ]).get(ending.text) ?? ending.text.replace(/\p{Cc}/gu, escaped)
  );
}
