import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readViews } from '../../src/figures/views.ts';
import { fields } from '../support/files.ts';
import { geojson } from '../support/formats.ts';
import { scan } from '../support/product.ts';

const table = (header, count, row) => `${header}\n${Array.from({ length: count }, (_, at) => row(at)).join('\n')}`;
const YEARS = table('year,gdp,kind', 20, (at) => `${2000 + (at >> 1)},${at},${'ab'[at % 2]}`);
const draw = async (view, text = YEARS) =>
  (await scan(text, { views: readViews([view], ['data']).map(({ spec }) => spec) })).views[0];

test('a plain time series gets a chart, with its unit, and thinning keeps its peak', async () => {
  const text = table('year,gdp', 5000, (at) => `${1000 + at},${at === 3333 ? 99 : 1}`);
  const [chart] = (
    await scan(text, { schema: { fields: fields('year:year', { name: 'gdp', type: 'number', unit: 'EUR' }) } })
  ).figures;
  assert.deepEqual(
    [chart.y.unit, chart.thinned, chart.marks[0].points.filter(({ y }) => y === 99).map(({ x }) => x)],
    [{ text: 'EUR' }, true, [4333]],
  );
  assert.ok(chart.marks[0].points.length <= 602);
});

test('categories get a line each only if they share their times', async () => {
  const figuresOf = async (yearOf) =>
    (await scan(table('region,year,value', 30, (at) => `${['North', 'South', 'East'][at % 3]},${yearOf(at)},${at}`)))
      .figures;
  const [panel] = await figuresOf((at) => 1990 + Math.floor(at / 3));
  assert.deepEqual(
    panel.choices.map(({ name }) => name),
    ['East', 'North', 'South'],
  );
  assert.deepEqual(
    (await figuresOf((at) => 1990 + at)).filter(({ choices }) => choices),
    [],
  );
});

test('a table gets no chart where a line would mislead', async () => {
  const unordered = table('year,gdp', 20, (at) => `${2000 + ((at * 7) % 20)},${at}`);
  const codes = table('year,region_code', 20, (at) => `${2000 + at},${at}`);
  for (const text of [YEARS.replaceAll(',b', ',a'), unordered, codes]) assert.deepEqual((await scan(text)).figures, []);
});

test('simple and Recline views draw the same, split by the column that tells their rows apart', async () => {
  const simple = await draw({ specType: 'simple', spec: { type: 'line', group: 'year', series: ['gdp'] } });
  assert.deepEqual(
    simple,
    await draw({ type: 'Graph', state: { graphType: 'lines', group: 'year', series: ['gdp'] } }),
  );
  assert.deepEqual(
    simple.marks[0].points.filter(({ series }) => series === 'b').map(({ y }) => y),
    [1, 3, 5, 7, 9, 11, 13, 15, 17, 19],
  );
});

test('a plot view follows its filter and static data', async () => {
  const marks = [
    { type: 'dot', x: 'year', y: 'gdp', fill: '#123456' },
    { type: 'ruleY', staticData: [{ y: 3 }], y: 'y' },
  ];
  const chart = await draw({ specType: 'plot', spec: { filter: { field: 'gdp', gte: 18 }, marks } });
  assert.deepEqual(
    chart.marks.map(({ points }) => points.map(({ y }) => y)),
    [[18, 19], [3]],
  );
  assert.deepEqual(chart.marks[0].style, { fill: '#123456' });
});

const line = { specType: 'simple', spec: { type: 'line', group: 'year', series: ['gdp'] } };
for (const [reason, view, text] of [
  [
    /never run/,
    { ...line, resources: [{ name: 'data', transform: [{ type: 'filter', expression: 'process.exit(1)' }] }] },
  ],
  [/"vega"/, { specType: 'vega', spec: {} }],
  [/"gone"/, { ...line, resources: ['gone'] }],
  [/"pie"/, { ...line, spec: { ...line.spec, type: 'pie' } }],
  [/"fx"/, { specType: 'plot', spec: { marks: [{ type: 'line', x: 'year', y: 'gdp', fx: 'kind' }] } }],
  [/does not have/, line, 'year,other\n2000,1'],
  [/read as numbers/, line, 'year,gdp\n2000,high'],
  [/read as dates/, line, 'year,gdp\n01/02/2020,1\n01/03/2020,2'],
  [/wrong column/, line, 'year,gdp\n2000,0,1\n2001,0,2'],
]) {
  test(`a view that cannot be drawn faithfully says why: ${reason}`, async () => {
    assert.match((await draw(view, text)).reason, reason);
  });
}

test('latitude and longitude columns make a map, in degrees or not', async () => {
  const [degrees] = (await scan('Latitude,Longitude\n47,8\n-33,151\n')).figures;
  assert.deepEqual(
    [degrees.degrees, degrees.extent, degrees.shapes.map(({ paths }) => paths[0][0])],
    [
      true,
      [8, -33, 151, 47],
      [
        [8, 47],
        [151, -33],
      ],
    ],
  );
  assert.equal((await scan('lat,lon\n5200000,400000\n5210000,410000\n')).figures[0].degrees, false);
});

test('a ring is the same shape whichever way it winds', async () => {
  const ring = [
    [0, 0],
    [10, 0],
    [10, 10],
    [0, 10],
    [0, 0],
  ];
  const mapOf = async (coordinates) =>
    (await scan(JSON.stringify(geojson([{}, { type: 'Polygon', coordinates }])), { format: 'geojson' })).figures[0];
  const [one, other] = [await mapOf([ring]), await mapOf([ring.toReversed()])];
  assert.deepEqual([one.extent, one.shapes[0].paths[0]], [other.extent, other.shapes[0].paths[0].toReversed()]);
});

test('places by year get a line each, whether the years are rows or columns', async () => {
  const long = table(
    'code,place,sex,year,n',
    12,
    (at) => `${'AB'[at % 2]},${['Aare', 'Birs'][at % 2]},${'fm'[(at >> 1) % 2]},${2000 + (at >> 2)},${at}`,
  );
  assert.deepEqual((await scan(long)).figures[0].choices[0], {
    name: 'Aare, f',
    points: [
      [2000, 0],
      [2001, 4],
      [2002, 8],
    ],
  });
  assert.deepEqual((await scan('place,2000,2001,2002\nAare,1,,3\nBirs,4,5,6\n')).figures[0].choices[0].points, [
    [2000, 1],
    [2001, null],
    [2002, 3],
  ]);
});
