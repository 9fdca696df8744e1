import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { DEFAULT_LIMITS } from '../src/base/limits.ts';
import { checkResource } from '../src/ingest/check-resource.ts';
import { hashFiles } from '../src/source/disk.ts';
import { FIELDS, generator, writeTable } from './fixtures.ts';
import { COMMAND, measure, median, report } from './measure.ts';

const ROWS = 500_000;

async function timed(work: () => unknown) {
  const start = performance.now();
  await work();
  return { seconds: (performance.now() - start) / 1000 };
}

export async function benchTable(folder: string) {
  const file = join(folder, 'table.csv');
  writeTable(file, ROWS);
  const bytes = statSync(file).size;
  const schema = {
    fields: FIELDS.map(({ unit, ...field }) => field),
    fieldsMatch: 'exact',
    primaryKey: ['id'],
    uniqueKeys: [],
    foreignKeys: [],
  };
  const ours = await median(() =>
    timed(async () => {
      const parts = [{ file, bytes, location: file, sha256: hashFiles('sha256', [{ file, bytes }]) }];
      const { checkResult } = await checkResource(
        { parts, format: 'csv', isTable: true, dialect: {}, schema, languages: [], views: [], references: [] },
        DEFAULT_LIMITS,
      );
      if (checkResult.table?.rows !== ROWS || checkResult.findings.list.length > 0)
        throw new Error(`The table was misread: ${JSON.stringify(checkResult.findings.list[0])}`);
    }),
  );
  const text = readFileSync(file, 'utf8');
  const papa = await median(() => timed(() => Papa.parse(text, { delimiter: ',', newline: '\n' })));
  const ratio = ours.seconds / papa.seconds;
  report(`Papa Parse splits 500,000 rows (${Math.round(bytes / 1e6)} MB)`, `${papa.seconds.toFixed(2)} s`);
  report('Read, hash, check and profile them', `${ours.seconds.toFixed(2)} s, ${ratio.toFixed(2)} times that`, [
    'at most 1.6 times',
    ratio <= 1.6,
  ]);

  writeTable(file, ROWS * 10);
  writeFileSync(
    join(folder, 'datapackage.json'),
    JSON.stringify({
      resources: [{ name: 'table', path: 'table.csv', schema: { fields: FIELDS, primaryKey: ['id'] } }],
    }),
  );
  const large = await measure(process.execPath, [COMMAND, 'validate', 'datapackage.json', '--offline'], folder);
  report(
    'Validate 5,000,000 rows with a primary key',
    `${large.seconds.toFixed(1)} s, ${Math.round(large.megabytes)} MB`,
    ['under 400 MB', large.megabytes < 400],
  );

  const build = () =>
    measure(process.execPath, [COMMAND, 'build', 'datapackage.json', '--offline', '--history'], folder);
  await build();
  appendFileSync(
    file,
    `${generator(1)
      .row(ROWS * 20)
      .join(',')}\n`,
  );
  const compared = await build();
  if (!compared.stdout.includes('1 row added')) throw new Error(`The change was miscounted:\n${compared.stdout}`);
  report(
    'Build them again with --history, after a change',
    `${compared.seconds.toFixed(1)} s, ${Math.round(compared.megabytes)} MB`,
    ['under 600 MB', compared.megabytes < 600],
  );
}
