import assert from 'node:assert/strict';
import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { add, init } from '../../src/index.ts';
import { filesIn, fixture, folderWith, read, readJson, simplePackage, write, zip } from '../support/files.ts';
import { geojson, xlsx } from '../support/formats.ts';
import { brokenLinks, pageOf, previewOf, textsOf } from '../support/pages.ts';
import { brief, buildIn, check, messagesOf } from '../support/product.ts';
import { serve } from '../support/server.ts';

const PEOPLE = iconv.encode(
  'Stand: 2026;;;\nOrt;Einwohner;Tag;\nKöln;5.602;31.12.2025;\nBrühl;850;30.06.2025;\nBonn;k.A.;01.01.2025;\n',
  'latin1',
);
const SHAPEFILE = Object.fromEntries(
  ['shp', 'dbf', 'shx', 'prj', 'cpg'].map((ending) => [`Orte.${ending}`, fixture(`geo/places.${ending}`)]),
);
const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
const DRIVE = {
  'Liesmich.txt': 'Offene Daten der Stadt.',
  'Bevölkerung/README.md': 'Wer hier wohnt. [Skript](holen.py)',
  'Bevölkerung/Nach Ort/Einwohner 2025.csv': PEOPLE,
  'Finanzen/Haushalt.xlsx': await xlsx({ Einnahmen: [['a'], [1]], Ausgaben: [['b'], [2], [3]] }),
  'Finanzen/Satzung (neu).pdf': '%PDF-1.4\nzeile\nzeile\n',
  ...within('Karte', { ...SHAPEFILE, 'Gepackt.zip': await zip(SHAPEFILE), 'Stadt.db': fixture('geo/town.sqlite') }),
  'Grenzen.geojson': geojson([{ n: 1 }, { type: 'Point', coordinates: [8, 47] }]),
};
const PRIVATE = {
  '.env': 'SECRET',
  '.git/config': 'SECRET',
  'Bevölkerung/holen.py': 'SECRET',
  'Finanzen/~$Haushalt.xlsx': 'SECRET',
  'Finanzen/server.pem': 'SECRET',
  'Finanzen/Passwörter.csv': 'a\nSECRET\n',
  'Finanzen/konto.json': '{"private_key": "SECRET-SECRET"}',
  'Finanzen/alles.zip': await zip({ 'a.csv': 'a\n1\n', '.env': 'SECRET' }),
  'Skripte/lauf.sh': 'SECRET',
};
const shape = (packages) =>
  packages.map(({ slug, status, resources }) => `${slug} ${status} ${resources.map(({ rows }) => rows ?? '-')}`);

test('a folder of ordinary files becomes a portal in its language, with nothing written into it and nothing private out of it', async () => {
  const folder = folderWith({ ...within('Stadt Köln', { ...DRIVE, ...PRIVATE }), 'outside.csv': 'a\nSECRET\n' });
  symlinkSync('../outside.csv', join(folder, 'Stadt Köln/link.csv'));
  const before = filesIn(join(folder, 'Stadt Köln'));
  const { site, stdout, stderr } = await buildIn(folder, ['Stadt Köln', '--language', 'de']);
  assert.deepEqual(shape(readJson(site, 'report.json').packages), [
    'grenzen valid 1',
    'bevolkerung valid 3',
    'finanzen valid 1,2,-',
    'karte valid 3,3,2,1',
  ]);
  assert.deepEqual(
    [
      filesIn(join(folder, 'Stadt Köln')),
      brokenLinks(site),
      filesIn(site).filter((file) => read(site, file).includes('SECRET')),
    ],
    [before, [], []],
  );
  for (const path of [...Object.keys(PRIVATE).filter((each) => each !== '.git/config'), 'link.csv'])
    assert.ok(stdout.includes(path), path);
  assert.doesNotMatch(stderr, /in English/);

  const home = pageOf(site, '');
  assert.deepEqual(
    [textsOf(home, 'h1, .prose'), textsOf(home, '.card h3')],
    [
      ['Stadt Köln', 'Offene Daten der Stadt.'],
      ['Grenzen', 'Bevölkerung', 'Finanzen', 'Karte'],
    ],
  );
  assert.deepEqual(textsOf(pageOf(site, 'packages/finanzen/'), '.resources .about > a'), [
    'Haushalt – Einnahmen',
    'Haushalt – Ausgaben',
    'Satzung (neu)',
  ]);
  assert.match(
    textsOf(pageOf(site, 'packages/bevolkerung/'), 'main').join(),
    /Gelesen, Typen abgeleitet.*Wer hier wohnt.*Nach Ort/s,
  );
  assert.deepEqual(previewOf(pageOf(site, 'packages/bevolkerung/einwohner-2025/'))[0], ['Köln', '5.602', '31.12.2025']);
});

test('a folder that has some descriptors builds as those, and says that --loose adds the rest', async () => {
  const folder = folderWith({ ...simplePackage('group/a'), 'group/extra.csv': 'n\n1\n', 'top.csv': 'n\n1\n2\n' });
  const plain = await check(folder);
  assert.deepEqual(
    [shape(plain.packages), /2 files outside.*--loose adds the rest/.test(plain.warnings[0])],
    [['group-a valid 2'], true],
  );
  assert.deepEqual(shape((await check(folder, { loose: true })).packages), [
    'group-a valid 2',
    'top valid 2',
    'group valid 1',
  ]);
});

test('a row may be a data file or a folder, by path or URL, and its cells describe it', async () => {
  const server = await serve({
    'Preise.csv': 'name,url,price\na,https://example.org/a,1\n',
    'b.pdf': DRIVE['Finanzen/Satzung (neu).pdf'],
    'rows.json': [{ a: 1 }],
  });
  const rows = [
    'Finanzen',
    'Finanzen/Satzung (neu).pdf',
    'names.csv',
    ...['Preise.csv', 'b.pdf', 'rows.json'].map((name) => server.url + name),
  ];
  const folder = folderWith({
    ...DRIVE,
    ...simplePackage('a', { title: 'Old', licenses: [{ name: 'MIT' }], titel: 'x' }),
    'names.csv': 'Stadt\nBerlin\nBonn\n',
    'catalog.xlsx': await xlsx({
      Liste: [
        ['URL', 'Title', 'Licence', 'contact', 'source', 'homepage', 'descripton'],
        ['a', 'New', 'CC BY 4.0', 'Amt, amt@example.org', 'Zensus https://example.org/z', 'example.org'],
        ...rows.map((url) => [url]),
      ],
    }),
  });
  const { site, stderr } = await buildIn(folder, ['--only-hosts', '127.0.0.1']);
  const { packages } = readJson(site, 'report.json');
  assert.deepEqual(shape(packages), [
    'a valid 2',
    'finanzen valid 1,2,-',
    'satzung-neu valid -',
    'names valid 2',
    'preise valid 1',
    'b valid -',
    'rows valid 1',
  ]);
  const { title, licenses, contributors, sources, homepage } = readJson(site, 'packages/a/datapackage.json');
  assert.deepEqual(
    [title, licenses[0].name, contributors, sources, homepage],
    [
      'New',
      'CC-BY-4.0',
      [{ title: 'Amt', email: 'amt@example.org', roles: ['contact'] }],
      [{ title: 'Zensus', path: 'https://example.org/z' }],
      'https://example.org',
    ],
  );
  assert.match(stderr, /"descripton" is ignored\. Did you mean "description"\?/);
  assert.equal(server.requests.filter(({ path }) => path === '/Preise.csv').length, 1);
  assert.match(
    messagesOf((await check(folderWith(simplePackage('.', { name: 'a', titel: 'x' })))).packages[0]),
    /titel .*Did you mean "title"\?/,
  );
});

test("a catalog may be a Google Sheet's address", async () => {
  const server = await serve(simplePackage('a'));
  server.routes['spreadsheets/d/X/export'] = `url\n${server.url}a/\n`;
  assert.deepEqual(shape((await check(`${server.url}spreadsheets/d/X/edit#gid=0`)).packages), ['a valid 2']);
});

test("what a dictionary demands is checked like a schema, in the file's own spelling", async () => {
  const verdictOf = async (rows, data = PEOPLE) =>
    check(
      folderWith({
        'Stadt/Einwohner.csv': data,
        'dictionary.csv': `file;column;type;required;key;title\n${rows.join('\n')}\n`,
      }),
    );
  const sound = ['Einwohner.csv;Einwohner;Ganzzahl;;;Menschen', ';tag;date', ';Ort;;ja;x'];
  assert.deepEqual((await verdictOf(sound)).packages[0].findings, []);
  const bad = Buffer.concat([PEOPLE, Buffer.from('Bonn;viele;31.02.2025;\n;1.000;01.01.2025;\n')]);
  assert.deepEqual(brief((await verdictOf(sound, bad)).packages[0]), [
    'type-error 6 Einwohner',
    'type-error 6 Tag',
    'primary-key 6 Ort',
    'constraint-error 7 Ort',
  ]);
  const slips = await verdictOf(['Stadt/Einwohner.csv;Einwoner;integer', ';Tag;datte', 'Einwoner.csv;Ort']);
  assert.match(
    messagesOf(slips.packages[0]),
    /line 2: .*no column "Einwoner"\. Did you mean "Einwohner"\?\n.*line 3: "datte" is not a type\. Did you mean "date"\?/,
  );
  assert.match(slips.warnings[0], /line 4: there is no file "Einwoner\.csv".*Did you mean "Einwohner\.csv"\?/);
});

test('init --dictionary writes what was inferred, and adds to it later', async () => {
  const cwd = folderWith(DRIVE);
  const options = { cwd, dictionary: true, offline: true, cache: folderWith() };
  const { report } = await init([], options);
  const first = read(cwd, 'dictionary.csv');
  assert.match(first, /^\uFEFFfile;sheet;column;.*\r\nFinanzen\/Haushalt\.xlsx;Ausgaben;b;;;;integer;;\r\n/s);
  assert.deepEqual(
    [filesIn(cwd).includes('datapackage.json'), new Set(report.packages.map(({ status }) => status))],
    [false, new Set(['valid'])],
  );
  write(cwd, { 'dictionary.csv': first.replace('Finanzen;;;Finanzen', 'Finanzen;;;Geld'), 'neu.csv': 'n\n1\n' });
  assert.deepEqual((await init([], options)).added, ['neu.csv']);
  const { site } = await buildIn(folderWith(), [cwd]);
  assert.match(textsOf(pageOf(site, 'packages/finanzen/'), '.page-head').join(), /^Geld\s*Checked/);
});

test('init describes every sheet and document, follows a renamed file and a new encoding, and lets data grow', async () => {
  const cwd = folderWith({
    'Einwohner.csv': PEOPLE,
    'Haushalt.xlsx': DRIVE['Finanzen/Haushalt.xlsx'],
    'Satzung.pdf': '%PDF-1.4\n',
    'holen.py': '#',
    '.git/HEAD': '',
  });
  const warnings = [];
  const run = async (more) =>
    (
      await init(
        [],
        { cwd, offline: true, cache: folderWith(), ...more },
        { warn: (message) => warnings.push(message.replace(/(Two readings fit).*/, '$1')), progress() {} },
      )
    ).report.packages[0];
  assert.deepEqual((await run()).findings, []);
  const { resources } = readJson(cwd, 'datapackage.json');
  assert.deepEqual(
    resources.map(({ title }) => title),
    ['Einwohner', 'Haushalt – Einnahmen', 'Haushalt – Ausgaben', 'Satzung'],
  );
  assert.deepEqual(
    [resources[0].schema.fields.map(({ name }) => name), warnings],
    [
      ['Ort', 'Einwohner', 'Tag'],
      ['holen.py was left out: code.', 'Einwohner.csv: Two readings fit'],
    ],
  );
  assert.match(read(cwd, '.gitattributes'), /^\* -text$/m);

  renameSync(join(cwd, 'Haushalt.xlsx'), join(cwd, 'Etat.xlsx'));
  const text = iconv.decode(PEOPLE, 'latin1');
  write(cwd, { 'Einwohner.csv': text });
  const again = await run({ growing: true });
  assert.deepEqual([again.findings, again.resources.map(({ name }) => name)], [[], resources.map(({ name }) => name)]);
  await run();
  write(cwd, { 'Einwohner.csv': `${text}Wesel;1;01.01.2026;\n` });
  assert.deepEqual(
    shape((await check(cwd)).packages)[0]
      .split(' ')
      .slice(1),
    ['valid', '4,1,2,-'],
  );
});

test('inside a package, add lists it in the catalog above, and never starts one there', async () => {
  const folder = folderWith(simplePackage('data/a'));
  const options = { cwd: join(folder, 'data/a'), offline: true, cache: folderWith() };
  await assert.rejects(add('.', options), /no catalog above it/);
  write(folder, { 'catalog.csv': 'url\n' });
  await add('.', options);
  assert.deepEqual(
    [read(folder, 'catalog.csv'), filesIn(options.cwd)],
    ['url\ndata/a\n', ['data.csv', 'datapackage.json']],
  );
});

test('a row that calls a folder a catalog keeps all of it, and nothing in it is lost or leaked in silence', async () => {
  const cwd = folderWith({
    'catalog.csv': 'url,kind\ndata,catalog\n',
    'data/README.md': 'Welcome to town.',
    'data/dictionary.csv': 'file,column,title\nrain/days.csv,mm,Rainfall\n',
    'data/rain/days.csv': 'mm\n1\n',
    'data/town/bare.csv': 'Centro;120;2024\nNorte;80;2024\n',
    'data/town/notes.txt': 'mot de passe : faux123',
    'data/town/users.csv': 'usuario;contraseña\na;b\n',
    'data/town/town.sqlite': fixture('geo/town.sqlite'),
    'data/town/town.sqlite-wal': 'pending',
  });
  await init([], { cwd: join(cwd, 'data/rain'), offline: true, cache: folderWith() });
  assert.equal(readJson(cwd, 'data/rain/datapackage.json').resources[0].schema.fields[0].title, 'Rainfall');
  const { site, stdout } = await buildIn(cwd);
  const [rain, town] = readJson(site, 'report.json').packages;
  assert.deepEqual([rain.slug, town.status], ['rain', 'incomplete']);
  assert.match(town.findings.map(({ message }) => message).join(), /looks like data.*"-wal" file/s);
  assert.match(stdout, /holds a key or password: town\/notes\.txt, town\/users\.csv/);
  assert.match(read(site, 'index.html'), /Welcome to town/);
});
