import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { fixture, zip } from '../support/files.ts';
import { checkFiles, codesOf, messagesOf, scan } from '../support/product.ts';

const SHAPEFILE = Object.fromEntries(
  ['shp', 'dbf', 'shx', 'prj', 'cpg'].map((ending) => [`places.${ending}`, fixture(`geo/places.${ending}`)]),
);
const GEOPACKAGE = gunzipSync(fixture('geo/places.gpkg.gz'));
const PLACES = [
  ['Mühlenfeld', '01067', '5602', '9007199254740993', '0.265', '2024-02-29', 'Point'],
  ['Łąka', '01068', '', '1', '-1.5', '', 'Point'],
  ['Nowhere', '', '3', '2', '0', '1999-12-31', ''],
];
const extentOf = ({ figures: [map] }) => [map.degrees, ...map.extent.map((value) => Number(value.toFixed(2)))];
const packageOf = (resource, files) =>
  checkFiles({ 'datapackage.json': { resources: [{ name: 't', ...resource }] }, ...files });

test('a SQLite table keeps its values exact, and views and indexes are no tables', async () => {
  const result = await scan(fixture('geo/town.sqlite'), { format: 'sqlite' });
  assert.deepEqual(result.cells, [
    ['1', '9007199254740993', '007', 'AP8=', '2024-02-29'],
    ['2', '', '', '', ''],
  ]);
  assert.match(messagesOf(result), /also has "second"\. Give each/);
  assert.match(
    messagesOf(await scan(fixture('geo/town.sqlite'), { format: 'sqlite', dialect: { table: 'endless' } })),
    /has no table "endless"/,
  );
});

test('a GeoPackage and a Shapefile give their attributes, and a map in degrees from their own projection', async () => {
  const geopackage = await scan(GEOPACKAGE, { format: 'gpkg', dialect: { table: 'places' } });
  assert.deepEqual(
    geopackage.cells.map(([, shape, ...rest]) => [...rest, shape]),
    PLACES,
  );
  const shapefile = await scan(await zip(SHAPEFILE), { format: 'shp' });
  assert.deepEqual(shapefile.cells, PLACES);
  for (const result of [geopackage, shapefile])
    assert.deepEqual([extentOf(result), result.findings], [[true, 13.74, 51.05, 13.8, 51.1], []]);
});

test('GeoJSON that names a UTM zone is put on the world, and one in an unknown system is not', async () => {
  const features = [
    [411_700, 5_656_100],
    [416_000, 5_661_600],
  ].map((coordinates) => ({ type: 'Feature', geometry: { type: 'Point', coordinates } }));
  const mapIn = (name) =>
    scan(JSON.stringify({ type: 'FeatureCollection', crs: { properties: { name } }, features }), { format: 'geojson' });
  assert.deepEqual(extentOf(await mapIn('urn:ogc:def:crs:EPSG::25833')), [true, 13.74, 51.05, 13.8, 51.1]);
  assert.equal(extentOf(await mapIn('EPSG:99999'))[0], false);
});

test('a Shapefile is found by its .shp, by the list of its files, and in a zip', async () => {
  const files = { ...SHAPEFILE, 'all.zip': await zip(SHAPEFILE) };
  for (const resource of [
    { path: 'places.shp', bytes: SHAPEFILE['places.shp'].length },
    { path: Object.keys(SHAPEFILE) },
    { path: 'all.zip' },
    { path: 'all.zip#places.shp' },
  ]) {
    const result = await packageOf(resource, files);
    assert.deepEqual([result.resources[0].rows, result.findings], [3, []], String(resource.path));
  }
});

test('a database or Shapefile that is cut off or lacks a part is an error', async () => {
  const cut = (bytes, by = 30) => bytes.subarray(0, bytes.length - by);
  const cases = [
    ['a.sqlite', { 'a.sqlite': cut(fixture('geo/town.sqlite')) }],
    ['a.sqlite', { 'a.sqlite': cut(fixture('geo/town.sqlite'), 1024) }],
    ['places.shp', { ...SHAPEFILE, 'places.shp': cut(SHAPEFILE['places.shp']) }],
    ['places.shp', { ...SHAPEFILE, 'places.dbf': cut(SHAPEFILE['places.dbf']) }],
    ['places.shp', { 'places.shp': SHAPEFILE['places.shp'] }],
  ];
  for (const [path, files] of cases) assert.deepEqual(codesOf(await packageOf({ path }, files)), ['source-error']);
});
