import { afterEach, expect, test, vi } from 'vitest';
import { numbered } from '../../support/files';
import { openBytes } from '../../support/memory';
import { encode } from '../../support/model';

afterEach(() => void vi.unstubAllEnvs());

const LOG = numbered(200, (n) => `2024-05-01 10:00:00 INFO request ${n} served`);

async function guess(words: string, encoding: string, locale: string) {
  vi.stubEnv('LC_ALL', locale);
  return (await openBytes(encode(`${LOG}2024-05-01 10:00:01 WARN ${words}\n${LOG}`, encoding))).format.encoding;
}

test.each([
  ['windows-1250', 'A művelet időtúllépés miatt sikertelen, próbálja újra később.'],
  ['windows-1250', 'Árvíztűrő tükörfúrógép'],
  ['windows-1250', 'Pogreška pri čitanju datoteke, pokušajte ponovno za nekoliko minuta.'],
  ['windows-1250', 'Korisnik Đurđević nije pronađen, račun je zaključan.'],
  ['windows-1250', 'Conexiunea a eşuat, încercaţi din nou după câteva minute.'],
  ['windows-874', 'เซิร์ฟเวอร์ไม่ตอบสนอง กรุณาลองใหม่อีกครั้ง'],
  ['windows-874', 'ข้อผิดพลาด'],
  ['windows-1251', 'Ошибка'],
  ['windows-1251', 'user=Иванов'],
  ['windows-1251', 'ОШИБКА ДИСКА'],
  ['windows-1251', 'нет связи'],
  ['koi8-r', 'Ошибка диска'],
  ['cp866', 'Отказано в доступе'],
  ['euc-kr', '오류'],
  ['euc-kr', '연결 실패'],
  ['euc-kr', 'user=김철수'],
  ['windows-1255', 'שגיאה בחיבור לשרת'],
  ['windows-1256', 'فشل الاتصال بالخادم'],
  ['windows-1252', 'Größe »Müller« 20°C'],
])('%s is told from the words %s, whatever the locale', async (encoding, words) => {
  for (const locale of ['C', 'en_US.UTF-8', 'es_ES.UTF-8'])
    expect(await guess(words, encoding, locale), locale).toBe(encoding);
});

test.each([
  ['Gyõzõ', 'et_EE', 'windows-1257', 'hu_HU', 'windows-1250'],
  ['Skæl', 'da_DK', 'windows-1252', 'hr_HR', 'windows-1250'],
  ['È vero', 'it_IT', 'windows-1252', 'sl_SI', 'windows-1250'],
])('where the bytes of %s cannot decide, the locale does', async (words, one, first, other, second) => {
  expect([await guess(words, 'latin1', one), await guess(words, 'latin1', other)]).toEqual([first, second]);
});

test('text that can decide is not overruled by the locale', async () => {
  expect(await guess('Größere Änderungen müssen geprüft werden', 'windows-1252', 'ru_RU.UTF-8')).toBe('windows-1252');
  expect(await guess('Ошибка диска', 'windows-1251', 'zh_CN.UTF-8')).toBe('windows-1251');
  expect(await guess('数据库连接失败', 'gbk', 'ko_KR.UTF-8')).toBe('gbk');
});
