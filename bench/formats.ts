import { appendFileSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { utils, write } from '@e965/xlsx';
import { zipSync } from 'fflate';
import { parquetWriteFile } from 'hyparquet-writer';
import { COMMAND, measure, report } from './measure.ts';

const range = (length: number) => Array.from({ length }, (_, at) => at);
const shown = ({ seconds, megabytes }: { seconds: number; megabytes: number }) =>
  `${seconds.toFixed(1)} s, ${Math.round(megabytes)} MB`;

function workbook(rows: number) {
  const cells = range(rows).map((at) => [
    at,
    `town ${at % 5000}`,
    `note ${at}`,
    { t: 'n', v: 40_000 + at / 24, z: 'yyyy-mm-dd hh:mm' },
    ...range(6).map((n) => ((at * 7919) % 10_000) / (n + 1)),
  ]);
  const sheet = utils.aoa_to_sheet([range(10).map((n) => `c${n}`), ...cells], { dense: true });
  return write(utils.book_new(sheet, 'Data'), { type: 'buffer', bookType: 'xlsx', bookSST: true, compression: true });
}

/** Writes items until the file has `bytes`, and gives their number. */
function writeList(file: string, bytes: number, [start, glue, end]: string[], item: (at: number) => string) {
  let count = 0;
  writeFileSync(file, start + item(count++));
  while (statSync(file).size < bytes)
    appendFileSync(
      file,
      range(2000)
        .map(() => glue + item(count++))
        .join(''),
    );
  appendFileSync(file, end);
  return count;
}

export async function benchFormats(root: string) {
  const folder = join(root, 'formats');
  mkdirSync(folder);
  let startUp = 0;
  /** Validates a package, which must come out with this status and so many rows in its last resource. */
  async function run(descriptor: object, rows: number | undefined, status = 'valid') {
    rmSync(join(folder, 'cache'), { recursive: true, force: true });
    writeFileSync(join(folder, 'datapackage.json'), JSON.stringify(descriptor));
    const result = await measure(
      process.execPath,
      [COMMAND, 'validate', 'datapackage.json', '--offline', '--json', '--cache', 'cache'],
      folder,
    );
    const [found] = JSON.parse(result.stdout).packages;
    if (found.status !== status || found.resources.at(-1).rows !== rows)
      throw new Error(`Misread: ${result.stdout.slice(0, 2000)}`);
    return { ...result, seconds: Math.max(0, result.seconds - startUp) };
  }
  const one = (path: string) => ({ resources: [{ name: 'data', path }] });
  const file = (name: string, bytes: string | Uint8Array) => {
    writeFileSync(join(folder, name), bytes);
    return one(name);
  };
  await run(file('tiny.csv', 'a\n1\n'), 1);
  startUp = (await run(one('tiny.csv'), 1)).seconds;

  const [small, large] = [
    await run(file('a.xlsx', workbook(20_000)), 20_000),
    await run(file('a.xlsx', workbook(200_000)), 200_000),
  ];
  report('xlsx, 20,000 and 200,000 rows of 10 columns', `${small.seconds.toFixed(1)} s and ${shown(large)}`, [
    'linear, under 600 MB',
    large.seconds < small.seconds * 12 && large.megabytes < 600,
  ]);
  const stray = await run(
    file('a.xlsx', readFileSync(join(import.meta.dirname, '../test/fixtures/workbooks/stray-openpyxl.xlsx'))),
    1,
  );
  report('A 5 kB workbook with a stray cell in the last row', shown(stray), ['under 1 s', stray.seconds < 1]);

  const data = Int32Array.from(range(1_000_000), (at) => Math.floor(at / 100_000));
  parquetWriteFile({
    filename: join(folder, 'a.parquet'),
    rowGroupSize: 1_000_000,
    pageSize: 2 ** 30,
    columnData: range(300).map((n) => ({ name: `c${n}`, data, type: 'INT32' })),
  });
  const wide = await run(one('a.parquet'), 1_000_000);
  report('Parquet, 1,000,000 rows of 300 columns in one row group', shown(wide), ['under 1 GB', wide.megabytes < 1000]);

  const row = (at: number) => ({
    id: at,
    town: `town ${at % 5000}`,
    day: '2024-03-05',
    value: at / 7,
    tags: 'one two three',
  });
  const feature = (at: number) => ({
    type: 'Feature',
    properties: row(at),
    geometry: {
      type: 'LineString',
      coordinates: range(20).map((n) => [(at % 3000) / 100 + n / 1000, (at % 701) / 20 + n / 997]),
    },
  });
  const array = await run(
    one('a.json'),
    writeList(join(folder, 'a.json'), 1e8, ['[', ',\n', ']'], (at) => JSON.stringify(row(at))),
  );
  report('A JSON array of 100 MB', shown(array), ['under 600 MB', array.megabytes < 600]);
  const geo = await run(
    one('a.geojson'),
    writeList(join(folder, 'a.geojson'), 1e8, ['{"type":"FeatureCollection","features":[', ',', ']}'], (at) =>
      JSON.stringify(feature(at)),
    ),
  );
  report('GeoJSON of 100 MB', shown(geo), ['under 600 MB', geo.megabytes < 600]);
  writeList(join(folder, 'a.yaml'), 45e6, ['', '', ''], (at) => `- id: ${at}\n  town: town ${at}\n`);
  const yaml = await run(one('a.yaml'), undefined, 'incomplete');
  report('YAML of 45 MB', `refused in ${shown(yaml)}`, ['under 1 s', yaml.seconds < 1]);

  const linear = async (name: string, count: number, make: (count: number) => Promise<{ seconds: number }>) => {
    const [half, whole] = [await make(count / 2), await make(count)];
    report(name, `${whole.seconds.toFixed(1)} s; half as many, ${half.seconds.toFixed(1)} s`, [
      'linear',
      whole.seconds < half.seconds * 2.5 + 0.3,
    ]);
  };
  await linear('1,000 resources in one zip', 1000, (count) => {
    file('a.zip', zipSync(Object.fromEntries(range(count).map((at) => [`${at}.csv`, Buffer.from(`a,b\n${at},2\n`)]))));
    return run({ resources: range(count).map((at) => ({ name: `r${at}`, path: `a.zip#${at}.csv` })) }, 1);
  });
  file(
    'keys.csv',
    `id\n${range(500_000)
      .map((at) => `k${at}`)
      .join('\n')}\n`,
  );
  await linear('100 tables with keys into one of 500,000 rows', 100, (count) => {
    const fields = [{ name: 'id', type: 'string' }];
    const foreignKeys = [{ fields: ['id'], reference: { resource: 'keys', fields: ['id'] } }];
    const users = range(count).map((at) => ({
      name: `r${at}`,
      data: [['id'], [`k${at}`]],
      schema: { fields, foreignKeys },
    }));
    return run({ resources: [{ name: 'keys', path: 'keys.csv', schema: { fields } }, ...users] }, 1);
  });
  await linear('50,000 keywords', 50_000, (count) =>
    run({ ...one('tiny.csv'), keywords: range(count).map((at) => `word${at}`) }, 1),
  );
  rmSync(folder, { recursive: true });
}
