import { FathomError } from '../errors';

/** The encodings that can be read from the middle of a file, by the names that Fathom reports. */
export const ENCODINGS: Record<string, readonly string[]> = {
  Unicode: ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'],
  Windows: [1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((page) => `windows-${page}`),
  ISO: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16].map((part) => `iso-8859-${part}`),
  'East Asian': ['shift_jis', 'euc-jp', 'euc-kr', 'gbk', 'gb18030', 'big5'],
  Other: ['koi8-r', 'koi8-u', 'cp437', 'cp850', 'cp852', 'cp866', 'macintosh'],
};

const ALIASES: Record<string, string> = {
  ascii: 'utf-8',
  usascii: 'utf-8',
  utf8bom: 'utf-8',
  utf8sig: 'utf-8',
  utf16: 'utf-16',
  ucs2: 'utf-16',
  utf32: 'utf-32',
  latin1: 'iso-8859-1',
  latin2: 'iso-8859-2',
  latin9: 'iso-8859-15',
  sjis: 'shift_jis',
  cp932: 'shift_jis',
  windows31j: 'shift_jis',
  cp936: 'gbk',
  gb2312: 'gbk',
  euccn: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
  big5hkscs: 'big5',
  koi8: 'koi8-r',
  tis620: 'windows-874',
  macroman: 'macintosh',
};

const squash = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** The usual name of an encoding. `utf-16` and `utf-32` leave the byte order open. */
export function knownEncoding(name: string): string | undefined {
  const key = squash(name).replace(/^(?:cp|win)(125\d|874)$/, 'windows$1');
  if (Object.hasOwn(ALIASES, key)) return ALIASES[key];
  return Object.values(ENCODINGS)
    .flat()
    .find((encoding) => squash(encoding) === key);
}

export function requireEncoding(name: string): string {
  const encoding = knownEncoding(name);
  if (encoding) return encoding;
  if (/^(utf7|(cs)?iso2022|hz|scsu|bocu)/.test(squash(name))) {
    throw new FathomError(
      'unsupported',
      `${name} cannot be read from the middle of a file; convert it to UTF-8 first.`,
    );
  }
  throw new FathomError('invalid', `"${name}" is not an encoding that Fathom knows.`);
}
