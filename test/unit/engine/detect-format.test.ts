import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { ENCODINGS } from '#shared/text/encodings';
import { numbered } from '../../support/files';
import { openBytes, shownLines } from '../../support/memory';
import { encode } from '../../support/model';

const formatOf = async (bytes, choice = {}) => (await openBytes(bytes, choice)).format;
const LOG = numbered(200, (n) => `2024-05-01 10:00:00 INFO request ${n} served`);

const PROSE = {
  'windows-1252': [
    'Le café était déjà fermé, à côté de l’hôtel où nous dînions.',
    'Größere Änderungen müssen geprüft werden.',
    'user José logged in',
    'price 5€',
    'Señor Müller à São Paulo',
  ],
  'windows-1250': [
    'Zażółć gęślą jaźń, później będzie można włączyć światło.',
    'Příliš žluťoučký kůň úpěl ďábelské ódy, řekl učitel.',
  ],
  'windows-1251': ['Сервер не отвечает, повторите попытку через несколько минут.', 'Ошибка диска'],
  'koi8-r': ['Сервер не отвечает, повторите попытку через несколько минут.'],
  'windows-1253': ['Ο διακομιστής δεν απαντά, δοκιμάστε ξανά σε λίγα λεπτά.'],
  'windows-1254': ['Sunucu yanıt vermiyor, lütfen birkaç dakika sonra tekrar deneyin. Bağlantı başarısız.'],
  shift_jis: ['サーバーが応答しません。しばらくしてからもう一度お試しください。', 'エラーが発生しました'],
  'euc-jp': ['サーバーが応答しません。しばらくしてからもう一度お試しください。'],
  gbk: ['服务器没有响应，请在几分钟后重新尝试。我们的工程师正在处理这个问题。', '数据库连接失败'],
  big5: ['伺服器沒有回應，請在幾分鐘後重新嘗試。我們的工程師正在處理這個問題。'],
  'euc-kr': ['서버가 응답하지 않습니다. 잠시 후에 다시 시도해 주십시오.'],
};

describe.each(Object.entries(PROSE))('%s', (encoding, sentences) => {
  test.each(sentences)('is detected in prose and in a mostly ASCII log: %s', async (sentence) => {
    for (const content of [`${sentence}\n`.repeat(3), `${LOG}${sentence}\n${LOG}`]) {
      expect(await formatOf(encode(content, encoding))).toMatchObject({ encoding, evidence: 'guess' });
    }
  });
});

test.each(['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
  '%s reads like its UTF-8 twin, with or without a BOM',
  async (encoding) => {
    for (const lines of [
      ['héllo 😀', 'wörld'],
      ['日本語のテキストです', 'これは二行目です', '三行目'],
      ['Сервер не отвечает', 'Ошибка'],
    ]) {
      const content = `${lines.join('\r\n')}\r\n`;
      expect(await shownLines(encode(content, encoding))).toEqual(lines);
      expect(await shownLines(encode(`\ufeff${content}`, encoding))).toEqual(lines);
    }
  },
);

test('a little Chinese far from the start of an ASCII log is UTF-8', async () => {
  expect((await formatOf(`${LOG.repeat(800)}中文\n${LOG.repeat(300)}`)).encoding).toBe('utf-8');
});

test.each([
  ['valid characters and a few bad bytes', 'caf\xc3\xa9 \xe6\x97\xa5 \xff and \xc3\xa9 \x80\n'],
  ['bad bytes that are no letters', 'a \xff\xfe b\nc \x81\n'],
  ['a half-written last character', 'caf\xc3'],
])('%s stay UTF-8', async (_, latin1) => {
  expect((await formatOf(Buffer.from(LOG + latin1, 'latin1'))).encoding).toBe('utf-8');
});

test.each(['a\0b', 'a\0b\nc', 'a\0b\0c\0d\n', 'one\0two\0three\0', `a\n${'\0'.repeat(5000)}`])(
  'stray NULs make neither UTF-16 nor binary: %#',
  async (content) => {
    expect(await formatOf(content === 'a\0b\0c\0d\n' ? LOG + content : content)).toMatchObject({
      encoding: 'utf-8',
      binary: false,
    });
  },
);

test('random bytes are binary', async () => {
  expect(await formatOf(Buffer.concat([Buffer.from('\x7fELF\0'), randomBytes(4000)]))).toMatchObject({
    binary: true,
    encoding: 'utf-8',
  });
});

test.each(Object.values(ENCODINGS).flat())('%s can be chosen', async (encoding) => {
  expect(await shownLines(encode('one\ntwo\n', encoding), { encoding: encoding.toUpperCase() })).toEqual([
    'one',
    'two',
  ]);
});

test('an encoding that cannot be read from the middle is refused by name', async () => {
  await expect(formatOf('a', { encoding: 'ISO-2022-JP' })).rejects.toThrow(
    'ISO-2022-JP cannot be read from the middle',
  );
  await expect(formatOf('a', { encoding: 'klingon' })).rejects.toThrow('"klingon" is not an encoding');
});

test.each([
  ['a\nb\n', 'lf'],
  ['a\r\nb\r\n', 'crlf'],
  ['a\rb', 'cr'],
  ['a\rb\n', 'lf'],
])('the ending of %j is %s', async (content, name) => {
  expect((await formatOf(content)).endingName).toBe(name);
});
