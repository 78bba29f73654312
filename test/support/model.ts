import fc from 'fast-check';
import iconv from 'iconv-lite';

// The naive model: decode the whole file, and split it with the string functions that anyone would use.

const ALPHABETS = {
  'utf-8': 'é日😀\u0a41\u0100É',
  'utf-16le': 'é日😀\u0a41\u0100\u0d0aÉ',
  'utf-16be': 'é日😀\u0a41\u0100\u410aÉ',
  'utf-32le': 'é日😀\u0a00É',
  'utf-32be': 'é日😀\u0a00É',
  'windows-1252': 'é€É',
  'koi8-r': 'жЖ',
  shift_jis: '表日ｱポ',
  'euc-jp': '日本ｱ',
  'euc-kr': '한글',
  gbk: '中文亅',
  gb18030: '中😀亅é',
  big5: '中功四',
};
const ENDINGS = ['auto', 'lf', 'crlf', 'cr', '|', '###', 'aba', '\\0', '\\x1e;'];
const ENDING_TEXT = { auto: '\n', lf: '\n', crlf: '\r\n', cr: '\r', '\\0': '\0', '\\x1e;': '\x1e;' };

export const encode = (text: string, encoding: string) => iconv.encode(text, encoding);

function modelLines(content: string, encoding: string, lineEnding: string, dataStart = 0) {
  const onlyCr = lineEnding === 'auto' && !content.includes('\n') && content.includes('\r');
  const delimiter = onlyCr ? '\r' : (ENDING_TEXT[lineEnding] ?? lineEnding);
  const parts = content.split(delimiter);
  let start = dataStart;
  return parts.flatMap((part, i) => {
    const last = i === parts.length - 1;
    if (last && part === '') return [];
    const text = lineEnding === 'auto' && !onlyCr && !last ? part.replace(/\r$/, '') : part;
    const raw = part + (last ? '' : delimiter);
    const line = {
      number: i + 1,
      text,
      ending: raw.slice(text.length),
      start,
      end: start + encode(raw, encoding).length,
    };
    start = line.end;
    return [line];
  });
}

/** A small file in some encoding and line ending, with the lines that the model finds in it and tiny block sizes. */
export function anyFile(extraTokens: string[] = []) {
  return fc
    .record({
      encoding: fc.constantFrom('utf-8', 'utf-8', ...Object.keys(ALPHABETS)),
      lineEnding: fc.constantFrom('auto', 'auto', ...ENDINGS),
      bom: fc.boolean(),
      blockBytes: fc.constantFrom(1, 2, 3, 7, 16, 64, 1000),
      readLimit: fc.constantFrom(1, 5, Infinity),
    })
    .chain((shape) => {
      const ending = ENDING_TEXT[shape.lineEnding] ?? shape.lineEnding;
      const tokens = [...'abk #|\\\r\n', ...ALPHABETS[shape.encoding], ending, ending, 'ab'.repeat(20), ...extraTokens];
      return fc.array(fc.constantFrom(...tokens), { maxLength: 60, size: 'max' }).map((picked) => {
        const { encoding, lineEnding } = shape;
        const content = picked.join('');
        const bom = encode(shape.bom && encoding.startsWith('utf') ? '\ufeff' : '', encoding);
        const bytes = Buffer.concat([bom, encode(content, encoding)]);
        return {
          ...shape,
          content,
          bytes,
          choice: { encoding, lineEnding },
          lines: modelLines(content, encoding, lineEnding, bom.length),
        };
      });
    });
}
