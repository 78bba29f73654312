import type { DetectedFormat, TextFormat } from '#shared/text/format';
import type { TextFile } from '../lines/text-file';
import { Codec } from '../text/codec';

const UTF8: DetectedFormat = {
  ...{ encoding: 'utf-8', ending: { kind: 'auto' }, dataStart: 0 },
  ...{ evidence: 'content', endingName: 'lf', binary: false },
};

export const sameLines = (a: TextFormat, b: TextFormat): boolean =>
  a.encoding === b.encoding && JSON.stringify(a.ending) === JSON.stringify(b.ending);

export const isEmpty = ({ size, format }: TextFile): boolean => size <= format.dataStart;
const isAscii = ({ format }: TextFile): boolean => format.evidence === 'ascii' && format.ending.kind === 'auto';

/** Whether a text's bytes can be read in a format as they are. */
export function fitsIn(text: TextFile, format: TextFormat): boolean {
  if (isEmpty(text) || sameLines(text.format, format)) return true;
  return isAscii(text) && format.ending.kind === 'auto' && new Codec(format).bytewise;
}

/** The format of several texts as one: their own if they agree, and else UTF-8. */
export function formatOfAll(texts: readonly TextFile[]): DetectedFormat {
  const written = texts.filter((text) => !isEmpty(text));
  const own = (written.find((text) => !isAscii(text)) ?? written.at(-1))?.format;
  const serves = own && own.ending.kind !== 'record' && written.every((text) => fitsIn(text, own));
  const { encoding, ending, evidence } = serves ? own : UTF8;
  const names = new Set(
    written.map((text) => (text.format.ending.kind === 'auto' || serves ? text.format.endingName : 'lf')),
  );
  const [endingName = 'lf'] = names.size > 1 ? ['mixed'] : names;
  // Bytes that do not fit are taken to their own file, which may turn out to be in another encoding.
  const doubt = written.some(({ format }) => format.doubt) ? { level: 'firm' as const } : undefined;
  return { ...UTF8, encoding, ending, evidence, endingName, doubt };
}
