import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { withoutSecrets, withoutSecretsIn } from '../../src/base/secrets.ts';
import { fields, filesIn, folderWith, read, readJson, simplePackage, write } from '../support/files.ts';
import { brokenLinks } from '../support/pages.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const NAMES = [
  'token',
  'api_key',
  'apiKey',
  'access_token',
  'sig',
  'X-Amz-Signature',
  'X-Amz-Credential',
  'X-Goog-Signature',
  'password',
  'client_secret',
  '$$app_token',
  'key',
];

test('a secret goes from any place in a URL, in any text, and the query that names the data stays', async () => {
  const pairs = fc.subarray(['id=7', 'format=csv', 'key=north', 'q=a%20b', 'pageToken=2', 'expires=2030']);
  const frames = fc.constantFrom(['', ''], ['See ', '.'], ['[a](', ') and more'], ['"', '",'], ['<', '>']);
  await fc.assert(
    fc.property(
      pairs,
      fc.constantFrom(...NAMES),
      fc.nat(),
      fc.boolean(),
      frames,
      (kept, name, place, hasUser, [before, after]) => {
        const query = kept.toSpliced(place % (kept.length + 1), 0, `${name}=LEAK0123456789abcdef`).join('&');
        const url = `https://${hasUser ? 'me:LEAK@' : ''}example.org/a.csv?${query}`;
        const left = kept.filter((pair) => name !== 'sig' || pair !== 'expires=2030');
        const expected = `https://example.org/a.csv${left.length > 0 ? '?' : ''}${left.join('&')}`;
        assert.deepEqual(
          [withoutSecrets(url), withoutSecretsIn(before + url + after)],
          [expected, before + expected + after],
        );
      },
    ),
    { seed: 11, numRuns: 500 },
  );
  for (const url of [
    'https://a.org/#access_token=LEAK',
    'ftp://u:LE/AK@a.org/',
    'https://a.org/x;jsessionid=LEAK',
    'https://p.org/?url=https%3A%2F%2Fa.org%2F%3Fapi_key%3DLEAK',
  ])
    assert.doesNotMatch(withoutSecrets(url), /LE.?AK/);
});

test('no marker that is planted where nothing is meant to be published reaches any byte of the site or the log', async () => {
  let count = 0;
  const mark = (place) => `LEAK${place}x${++count}0123456789`;
  const signed = (url, place) => `${url}${url.includes('?') ? '&' : '?'}${NAMES[count % NAMES.length]}=${mark(place)}`;
  const outside = (place) => signed(`https://user:${mark(place)}@outside.example/${place}`, place);
  const hidden = (place) => ({ _private: mark(place) });
  const server = await serve({ ...simplePackage('remote'), 'copy.csv': 'id\n1\n', 'table.csv': 'id\n1\n' });
  const folder = join(folderWith(), 'LEAKfolder');
  const elsewhere = write(join(folderWith(), 'LEAKelsewhere'), {
    ...simplePackage('far'),
    ...simplePackage('farther'),
  });
  const field = {
    name: 'id',
    type: 'integer',
    ...hidden('field'),
    rdfType: outside('rdf'),
    description: outside('about'),
    constraints: { minimum: 0, ...hidden('constraints') },
  };
  const schema = {
    ...hidden('schema'),
    fields: [field],
    foreignKeys: [
      { fields: ['id'], reference: { package: outside('key'), resource: 'x', fields: ['id'], ...hidden('reference') } },
    ],
  };
  write(folder, {
    'catalog.csv': [
      'url,url_optional,base,owner',
      signed(`${server.url}remote/datapackage.json`, 'row'),
      `${signed(`${server.url}gone/datapackage.json`, 'gone')},${outside('optional')}`,
      `${outside('away')},,${outside('base')}`,
      `local,,,${outside('owner')}`,
      join(elsewhere, 'far'),
      pathToFileURL(join(elsewhere, 'farther')),
      join(elsewhere, 'absent'),
      join(folder, 'absent/datapackage.json'),
    ].join('\n'),
    'datapackage.json': {
      title: 'Portal',
      modified: '2024-01-01',
      ...hidden('portal'),
      description: outside('portal'),
      contributors: [{ title: 'Us', email: 'us@example.org', path: outside('us'), roles: ['publisher', 'contact'] }],
    },
    'content/about.md':
      '# About\n<!-- [a](comment.txt) -->\n`[b](code.txt)`\n\n[shown](shown.txt) [package](pkg/datapackage.json)',
    'content/comment.txt': mark('pageComment'),
    'content/code.txt': mark('pageCode'),
    'content/shown.txt': 'shown',
    'content/pkg/datapackage.json': { name: 'unlisted', resources: [], ...hidden('unlisted') },
    'local/datapackage.json': {
      name: 'local',
      ...hidden('package'),
      description: `See ${outside('prose')}.`,
      keywords: ['k'],
      homepage: outside('homepage'),
      image: outside('image'),
      licenses: [{ name: 'CC0-1.0', path: outside('licence'), ...hidden('licence') }],
      sources: [
        { path: outside('source') },
        { title: 'Disk', path: join(elsewhere, 'raw.xlsx') },
        { title: 'C:\\Users\\LEAKname\\raw.xlsx' },
      ],
      contributors: [{ title: 'Me', path: outside('person') }],
      crs: { name: 'EPSG:4326', ...hidden('crs') },
      custom: { deep: [{ data: hidden('custom'), constraints: hidden('nested'), link: outside('custom') }] },
      dataDependencies: { [outside('dependency')]: '1' },
      views: [
        {
          name: 'v',
          title: outside('view'),
          specType: 'simple',
          spec: { type: 'bar', group: 'id', series: ['id'], ...hidden('view') },
        },
      ],
      resources: [
        { name: 'one', path: 'one.csv', schema: 'schema.json', dialect: 'dialect.json', ...hidden('resource') },
        { name: 'two', path: 'one.csv', schema: 'schema.json', crs: hidden('resourceCrs') },
        {
          name: 'cached',
          path: signed(`${server.url}lost.csv`, 'path'),
          _cache: signed(`${server.url}copy.csv`, 'cache'),
        },
        { path: signed(`${server.url}table.csv`, 'table'), schema: signed(`${server.url}schema.json`, 'schemaUrl') },
        { name: 'absolute', path: join(elsewhere, 'far/data.csv') },
        {
          name: 'json',
          data: [{ _id: 1, o: { _id: 2 } }],
          schema: {
            fields: [
              ...fields('_id:integer'),
              {
                name: 'o',
                type: 'object',
                constraints: { jsonSchema: { ...hidden('jsonSchema'), properties: { _id: { type: 'integer' } } } },
              },
            ],
          },
        },
      ],
    },
    'local/one.csv': 'id\n1\n',
    'local/schema.json': schema,
    'local/dialect.json': { delimiter: ',', ...hidden('dialect') },
    'local/README.md':
      '<!-- ![a](comment.txt) -->\n\n```\n[b](code.txt)\n```\n\n    <a href="indented.txt">\n\n[unused]: unused.txt\n\n[d](./datapackage.json) [s](schema.json) [t](dialect.json) [n](notes.txt) [o](old/datapackage.json)',
    ...Object.fromEntries(['comment', 'code', 'indented', 'unused'].map((name) => [`local/${name}.txt`, mark(name)])),
    'local/old/datapackage.json': hidden('old'),
    'local/notes.txt': 'notes',
  });
  const summary = join(folderWith(), 'summary');
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: folder,
    GITHUB_STEP_SUMMARY: summary,
    RUNNER_TEMP: folderWith(),
  };
  for (const mode of [[], ['--portable']]) {
    const { site, stdout, stderr } = await buildIn(
      folder,
      ['--only-hosts', '127.0.0.1', '--site', 'https://example.org/', ...mode],
      env,
    );
    const texts = filesIn(site).map((file) => {
      const bytes = readFileSync(join(site, file));
      return `${file} ${bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes}`;
    });
    const found = [...texts, `log ${stdout}${stderr}${read(summary)}`].flatMap((text) =>
      [...new Set(text.match(/leak\w+/gi))].map((marker) => `${marker} in ${text.split(' ')[0]}`),
    );
    assert.deepEqual(found, []);
    assert.deepEqual(
      [read(site, '_content/shown.txt'), read(site, 'packages/local/_files/notes.txt'), brokenLinks(site)],
      ['shown', 'notes', []],
    );
    const { data, schema: served } = readJson(site, 'packages/local/datapackage.json').resources.at(-1);
    assert.deepEqual(
      [data, served.fields[1].constraints.jsonSchema],
      [[{ _id: 1, o: { _id: 2 } }], { properties: { _id: { type: 'integer' } } }],
    );
    assert.ok(
      ['dcat.jsonld', 'data.json', 'packages/local/croissant.json'].every((file) => filesIn(site).includes(file)),
    );
  }
});

test('comments, linked notes, odd spellings of a token and a broken private value stay out too', async () => {
  const folder = folderWith({
    'catalog.csv': 'url\np\nq\n',
    'p/datapackage.json': {
      description:
        'https://a.example/?api\\_key=PLANTED1 https://a.example/?a=1&#38;token=PLANTED2 https://a.example/?a=1;token=PLANTED3 in /home/PLANTED4/x.csv',
      resources: [{ name: 'r', path: 'https://a.example/r.csv?token=PLANTED5' }],
    },
    'p/README.md': 'See [notes](notes.md). <!-- PLANTED6 -->',
    'p/notes.md': 'http://bob:PLANTED7@a.example/',
    'q/datapackage.json': '{"_pw":PLANTED8}',
  });
  const { stdout, stderr } = await buildIn(folder, [], { GITHUB_ACTIONS: 'true', RUNNER_TEMP: folderWith() });
  const written = filesIn(folder).filter((path) => /^(?:dist|\.datashelf-cache)\//.test(path));
  assert.ok(written.includes('dist/packages/p/_files/notes.md'));
  assert.deepEqual(
    written.filter((path) => (path.startsWith('dist') ? /planted/i : /planted5/i).test(read(folder, path))),
    [],
  );
  assert.doesNotMatch(stdout + stderr, /PLANTED/);
});
