import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { fields, simplePackage, zip } from './files.ts';
import { geojson, PNG, parquet, xlsx } from './formats.ts';

const CONTACT = { title: 'Data desk', email: 'desk@example.org' };
export const TOWNS = [
  ['1', 'Zürich'],
  ['2', 'Málaga'],
  ['10', '=1+1'],
];
const TOWNS_CSV = `id,town\n${TOWNS.join('\n')}\n`;
const TOWN_OBJECTS = TOWNS.map(([id, town]) => ({ id: Number(id), town }));
const townSchema = { fields: fields('id:integer', 'town') };

/** One table in every format and wrapping. */
export const FORMATS = {
  latin: { path: 'latin.csv', encoding: 'latin1', dialect: { delimiter: ';', quoteChar: "'" } },
  titled: { path: "it's $(odd) `name`.csv" },
  gzip: { path: 'towns.csv.gz' },
  zipped: { path: 'towns.zip#in/towns.csv' },
  parts: { path: ['1.csv', '2.csv'] },
  commented: { path: 'commented.csv', dialect: { commentChar: '#', header: false, delimiter: '::' } },
  json: { path: 'towns.json', dialect: { property: 'rows' } },
  jsonl: { path: 'towns.jsonl' },
  yaml: { path: 'towns.yaml' },
  xlsx: { path: 'towns.xlsx' },
  parquet: { path: 'towns.parquet' },
  geojson: { path: 'towns.geojson' },
  inline: { data: TOWN_OBJECTS },
};

/** An invented catalog that has every kind of page. */
export const PORTAL = {
  'catalog.csv':
    'url,owner,keywords,last_updated\nbirths-1,@office,,2023-01-01\nbirths,office,health,2024-05-01\nregions,office\nformats,lab,,2022-01-01\nfiles,lab\nfaulty,lab\njapan\noman\ngone/\n',
  'datapackage.json': {
    title: 'Test portal',
    description: 'Invented packages.',
    modified: '2020-01-01',
    contributors: [
      { title: 'Test office', roles: ['publisher'] },
      { ...CONTACT, roles: ['contact'] },
    ],
  },
  'content/index.md': 'Welcome. Read [about us](about.md).',
  'content/about.md': '# About us\n\n![A pixel](pixel.png) See [the births](packages/births-2/).',
  'content/pixel.png': PNG,

  'births-1/datapackage.json': {
    name: 'births',
    title: 'Births, old edition',
    version: '1.0.0',
    keywords: ['retired'],
    resources: [
      {
        name: 'yearly',
        data: [
          ['year', 'rate'],
          [2000, 1],
        ],
        schema: { fields: fields('year:year', 'rate:number') },
      },
    ],
  },
  'births/datapackage.json': {
    name: 'births',
    title: 'Births by year',
    version: '2.0.0',
    id: '10.1234/births',
    description: 'Live births, **by year**.',
    keywords: ['Population'],
    licenses: [{ name: 'CC BY 4.0' }],
    contributors: [{ ...CONTACT, roles: ['author'] }],
    sources: [{ title: 'Registry office', path: 'https://example.org/' }],
    dataDependencies: { regions: '1.0' },
    namespaces: { ex: 'https://example.org/terms#' },
    'ex:audience': ['public'],
    _internal: 'PRIVATE-NOTE',
    resources: [
      {
        name: 'yearly',
        path: 'data/yearly.csv',
        schema: {
          fields: fields(
            'year:year',
            {
              name: 'birth_rate',
              type: 'number',
              title: 'Birth rate',
              description: 'Per thousand inhabitants.',
              unit: 'kg/t km',
              constraints: { minimum: 0 },
            },
            { name: 'cost', type: 'integer', unit: { type: 'currency', value: 'GBP', date: '2009' }, scaler: 1e6 },
            'region',
          ),
          primaryKey: ['year'],
          foreignKeys: [
            { fields: ['region'], reference: { package: 'regions', resource: 'regions', fields: ['code'] } },
          ],
        },
      },
    ],
    views: [
      { title: 'Costs', specType: 'simple', spec: { type: 'bar', group: 'year', series: ['cost', 'birth_rate'] } },
      { title: 'Rate', specType: 'simple', spec: { type: 'line', group: 'year', series: ['birth_rate'] } },
      { specType: 'table' },
      { title: 'Fancy', specType: 'vega' },
    ],
  },
  'births/data/yearly.csv': `year,birth_rate,cost,region\n${Array.from({ length: 60 }, (_, at) => `${1960 + at},${at}.50,00${at},N\n`).join('')}`,
  'births/README.md':
    '# Births by year\n\nCounted by midwives. See [the notes](#notes), [the data](data/yearly.csv) and [nothing](gone.md).\n\n![Plot](img/plot.png) ![Badge](https://example.org/badge.svg)\n\n### Notes\n\n| a | b |\n|---|---|\n| 1 | 2 |\n',
  'births/img/plot.png': PNG,

  'regions/datapackage.json': {
    name: 'regions',
    title: 'Régions',
    version: '1.2.0',
    description: 'Where births are registered.',
    keywords: ['population', 'places'],
    licenses: [{ name: 'CC0-1.0' }],
    crs: 'EPSG:4326',
    extent: [5, 45, 11, 48],
    resources: [
      { name: 'regions', path: 'regions.csv', schema: 'schema.json' },
      { name: 'codes', data: [{ code: 'S' }], schema: 'schema.json' },
    ],
  },
  'regions/schema.json': {
    fieldsMatch: 'superset',
    fields: fields('code', 'lat:number', 'lon:number', {
      name: 'sensors',
      type: 'array',
      'es:itemType': 'object',
      'es:schema': { fields: fields({ name: 'speed', type: 'number', unit: 'm s^-2' }) },
    }),
  },
  'regions/regions.csv': 'code,lat,lon,sensors\nN,47.4,8.5,"[{""speed"":1}]"\nS,47.3,8.6,[]\n',

  'formats/datapackage.json': {
    name: 'formats',
    title: 'Towns in many formats',
    licenses: [{ name: 'CC0-1.0' }],
    resources: Object.entries(FORMATS).map(([name, more]) => ({ name, schema: townSchema, ...more })),
  },
  'formats/latin.csv': iconv.encode(TOWNS_CSV.replaceAll(',', ';').replace('Málaga', "'Málaga'"), 'latin1'),
  "formats/it's $(odd) `name`.csv": iconv.encode(`Some towns\n${TOWNS_CSV.replaceAll(',', '\t')}`, 'utf-16le', {
    addBOM: true,
  }),
  'formats/towns.csv.gz': gzipSync(TOWNS_CSV),
  'formats/towns.zip': await zip({ 'in/towns.csv': TOWNS_CSV, 'note.txt': 'x' }),
  'formats/1.csv': 'id,town\n1,Zürich\n',
  'formats/2.csv': 'id,town\n2,Málaga\n10,=1+1\n',
  'formats/commented.csv': `# towns\n${TOWNS.map((row) => row.join('::')).join('\n')}`,
  'formats/towns.json': { rows: TOWN_OBJECTS },
  'formats/towns.jsonl': TOWN_OBJECTS.map((row) => JSON.stringify(row)).join('\n'),
  'formats/towns.yaml': TOWN_OBJECTS.map((row) => `- ${JSON.stringify(row)}`).join('\n'),
  'formats/towns.xlsx': await xlsx({ Towns: [['id', 'town'], ...TOWN_OBJECTS.map(Object.values)] }),
  'formats/towns.parquet': parquet({ id: [1n, 2n, 10n], town: TOWNS.map(([, town]) => town) }),
  'formats/towns.geojson': geojson(...TOWN_OBJECTS.map((row) => [row, { type: 'Point', coordinates: [row.id, 40] }])),

  'files/datapackage.json': {
    name: 'files',
    resources: ['notes.txt', 'pixel.png', 'settings.json', 'blob.bin', 'all.zip', 'plain.csv'].map((path) => ({
      name: path,
      path,
    })),
  },
  'files/README.md': '# Loose files\n\nThings that are not tables.',
  'files/notes.txt': 'Field notes\nsecond line',
  'files/pixel.png': PNG,
  'files/settings.json': { depth: { of: 1 } },
  'files/blob.bin': Buffer.from([0, 1, 2, 255, 0, 0, 7]),
  'files/all.zip': await zip({ 'a.txt': 'a', 'b.txt': 'b' }),
  'files/plain.csv': 'code,countryCode\n007,CH\n',

  ...simplePackage(
    'faulty',
    { title: 'Faulty counts', license: 'odc-pddl' },
    `id,label\nx,${'long '.repeat(40)}\n2\n3,c,d\n`,
  ),
  ...simplePackage('japan', {
    name: '人口統計',
    title: '都道府県別の人口の推移',
    description: '지역별 인구통계 자료. 中国各省的经济数据。',
  }),
  ...simplePackage('oman', { title: 'المُدُن في سلطنة عمان' }, 'id,label\n1,مسقط\n'),
};

/** A page of each kind. */
export const PAGES = [
  '',
  'about/',
  'packages/',
  'search/',
  'quality/',
  'owners/',
  'owners/office/',
  'keywords/',
  'keywords/population/',
  'schemas/schema/',
  '404.html',
  ...[
    'births',
    'births-2',
    'births-2/yearly',
    'regions',
    'regions/regions',
    'faulty',
    'faulty/data',
    'files/notes-txt',
    'files/pixel-png',
    'formats',
    '人口統計',
    'oman/data',
    'gone',
  ].map((path) => `packages/${path}/`),
];
