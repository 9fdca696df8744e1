import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { messagesOf, scan } from '../support/product.ts';

/** A few names among many digits, as tables have them. */
const tableOf = (names) =>
  `id,town,people\n${Array.from({ length: 300 }, (_, at) => `${at},${names[at % names.length]},${at * 7919}\n`).join('')}`;

for (const [encodings, ...names] of [
  ['windows-1250 iso-8859-2', 'Łódź', 'Kraków', 'Gdańsk', 'Białystok', 'Świnoujście'],
  ['windows-1250 iso-8859-2', 'Plzeň', 'České Budějovice', 'Přerov', 'Šumperk', 'Žatec'],
  ['windows-1250', 'Győr', 'Pécs', 'Hódmezővásárhely', 'Gödöllő'],
  ['windows-1250', 'Čakovec', 'Šibenik', 'Đakovo', 'Varaždin'],
  ['windows-1250', 'Bucureşti', 'Timişoara', 'Constanţa', 'Brăila'],
  ['windows-1251 koi8-r ibm866 iso-8859-5', 'Москва', 'Казань', 'Омск'],
  ['windows-1251 koi8-r', 'МОСКВА', 'КАЗАНЬ', 'НОВОСИБИРСК', 'САМАРА'],
  ['euc-jp shift_jis', '東京都', '大阪府', '北海道', '横浜市', '名古屋市'],
  ['windows-1251', 'Київ', 'Львів', 'Одеса'],
  ['windows-1253 iso-8859-7', 'Αθήνα', 'Πάτρα', 'Βόλος', 'Άρτα'],
  ['windows-1253', 'ΑΘΗΝΑ', 'ΘΕΣΣΑΛΟΝΙΚΗ', 'ΠΑΤΡΑ', 'ΗΡΑΚΛΕΙΟ'],
  ['windows-1254', 'İstanbul', 'Muğla', 'Eskişehir', 'Diyarbakır'],
  ['windows-1257', 'Rīga', 'Liepāja', 'Jūrmala', 'Cēsis'],
  ['windows-1252', 'São Paulo', 'Zürich', 'Besançon', 'Tromsø', 'A Coruña', 'Forlì', 'Genève'],
  ['windows-1252', 'Ísafjörður', 'Þingvellir'],
  ['windows-1252', '5 m²', '3 °C', '7 €', 'µg'],
  ['windows-1255', 'ירושלים', 'חיפה', 'אשדוד'],
  ['windows-1256', 'القاهرة', 'الرياض', 'بغداد'],
  ['gbk', '北京市', '上海市', '广州市'],
]) {
  for (const encoding of encodings.split(' ')) {
    test(`${names.join(', ')} in ${encoding} are recognised`, async () => {
      const { cells } = await scan(iconv.encode(tableOf(names), encoding));
      assert.deepEqual(
        cells.slice(0, names.length).map((row) => row[1]),
        names,
      );
    });
  }
}

test('where two code pages fit, the finding shows both readings', async () => {
  assert.match(
    messagesOf(await scan(iconv.encode('a\nBacău\n', 'windows-1250'))),
    /fits too.*"Bac[ăã]u" of "Bac[ăã]u"/,
  );
});

test('a declared code page that plainly does not fit is doubted, and the preview is readable', async () => {
  const result = await scan(iconv.encode(tableOf(['Москва', 'Казань']), 'windows-1251'), { encoding: 'latin1' });
  assert.deepEqual(result.cells[0][1], 'Москва');
  assert.match(messagesOf(result), /seems to be in windows-1251/);
});

test("UTF-8's mark before text in a code page is no part of the first label", async () => {
  const { table, cells } = await scan(Buffer.from('\xef\xbb\xbfa\ncaf\xe9\n', 'latin1'));
  assert.deepEqual([table.columns[0].label, cells], ['a', [['café']]]);
});

test('ISO-2022-JP, whose bytes are all ASCII, is known by its escapes', async () => {
  assert.deepEqual((await scan('id,town\n1,\x1b$BEl5~\x1b(B\n')).cells, [['1', '東京']]);
});
