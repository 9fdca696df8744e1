import { existsSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { quote } from '../base/text.ts';
import type { ColumnName } from '../catalog/entry.ts';
import { catalogIn, defaultCatalog, portalDescriptorIn } from '../catalog/find.ts';
import { descriptorIn } from '../catalog/folder.ts';
import { locationOf, placeOf } from '../catalog/identifier.ts';
import { isUnresolved, PackageIndex, parseName, satisfies } from '../catalog/identity.ts';
import { openEntry } from '../catalog/open.ts';
import { readSheet, type Sheet } from '../catalog/sheet.ts';
import { loadPackage } from '../ingest/load-package.ts';
import type { Report } from '../model/report.ts';
import { type CheckedOptions, networkRulesOf } from '../options/check.ts';
import { openSources } from '../options/sources.ts';
import { reportFor, runValidation } from '../portal/validate.ts';
import { openText, type TextFile } from './text-file.ts';

type SheetRow = Sheet['rows'][number];

export interface Added {
  catalog: string;
  /** The source as the catalog has it. */
  url: string;
  /** False if the package was refused, or listed already. */
  added: boolean;
  listed: boolean;
  report: Report;
}

/** A package's folder is no place for a catalog, so from inside one the catalog above it is meant. */
function nearestCatalog(folder: string): string {
  const above = (path: string): string[] => (dirname(path) === path ? [path] : [path, ...above(dirname(path))]);
  const isInPackage = (path: string): boolean =>
    descriptorIn(path) !== undefined && !portalDescriptorIn(path) && !catalogIn(path);
  const home = above(folder).find(catalogIn);
  const below = home ? above(folder).filter((path) => path.length > home.length) : [folder];
  if (!below.some(isInPackage)) return resolve(folder, defaultCatalog(folder));
  if (home) return resolve(home, defaultCatalog(home));
  throw new UsageError(
    'This folder is a package, and there is no catalog above it. Run this where the catalog is, or is to be, or name it with --catalog.',
  );
}

async function openCatalog(
  options: CheckedOptions,
  blank: (eol: string) => string,
): Promise<{ path: string; file: TextFile; text: string; sheet: Sheet }> {
  const path = options.catalog ?? nearestCatalog(resolve(options.cwd ?? '.'));
  if (!/\.(?:csv|tsv|txt)$/i.test(path))
    throw new UsageError(
      `Only a catalog in CSV, or a plain list, can be edited, and ${basename(path)} is neither. Edit it by hand.`,
    );
  const file = await openText(path);
  const text = file.text.trim() === '' ? blank(file.eol) : file.text;
  const sheet = await attempt(() =>
    readSheet(text, basename(path), (cell) => existsSync(resolve(dirname(path), cell))),
  );
  if (sheet instanceof ReadError) throw new UsageError(sheet.message);
  return { path, file, text, sheet };
}

async function rowsAt(location: string, { rows }: Sheet, folder: string): Promise<SheetRow[]> {
  const places = await Promise.all(rows.map(({ url }) => attempt(() => placeOf(locationOf(url, folder)))));
  return rows.filter((_, at) => places[at] === placeOf(location));
}

/** Checks a source and adds a row for it. Every other byte of the catalog stays as it is. */
export async function addTo(source: string, options: CheckedOptions, log: Log): Promise<Added> {
  const folder = options.cwd ?? process.cwd();
  const { path, file, text, sheet } = await openCatalog(options, (eol) => `url,name,owner,keywords${eol}`);
  if (withoutSecrets(source) !== source)
    throw new UsageError(
      'The URL holds a password or token, which must not go in a catalog. Put it in DATASHELF_TOKENS instead.',
    );
  const report = reportFor(await runValidation([source], options, log, { folder, asRows: true }));
  const location = locationOf(source, folder);
  const url =
    isUrl(location) || !existsSync(location) ? source : relative(dirname(path), location).split(sep).join('/') || '.';
  const listed = (await rowsAt(location, sheet, dirname(path))).length > 0;
  const isRefused = report.packages.some(
    ({ status }) => status === 'unavailable' || (status === 'invalid' && !options.force),
  );
  if (listed || isRefused) return { catalog: path, url, added: false, listed, report };

  const values: Partial<Record<ColumnName, string>> = {
    url: /^[#=+@-]/.test(url) ? `./${url}` : url,
    name: options.name,
    owner: options.owner,
    keywords: options.keywords?.join(', '),
  };
  const { header, delimiter } = sheet;
  const lacking = (Object.keys(values) as ColumnName[]).filter(
    (column) => values[column] && !sheet.columns.includes(column),
  );
  if (lacking.length > 0 && !header)
    throw new UsageError(
      `${basename(path)} has no header, so it has no place for the ${lacking[0]}. Add a first line such as "url,${lacking.join(',')}".`,
    );
  const headerEnd = header ? header.start + text.slice(header.start, header.end).replace(/[\r\n]+$/, '').length : 0;
  const widened =
    text.slice(0, headerEnd) + lacking.map((column) => delimiter + column).join('') + text.slice(headerEnd);
  const cell = (value = ''): string =>
    value.includes(delimiter) || /["\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
  const line = [...sheet.columns, ...lacking].map((column) => cell(column && values[column])).join(delimiter);
  await file.save(`${widened}${/[\r\n]$/.test(widened) ? '' : file.eol}${line}${file.eol}`);
  return { catalog: path, url, added: true, listed: true, report };
}

/** Removes the row of a package, named as the registry names it or by its url. Its files are not touched. */
export async function removeFrom(
  name: string,
  options: CheckedOptions,
): Promise<{ catalog: string; removed: string[] }> {
  const { path, file, text, sheet } = await openCatalog(options, () => {
    throw new UsageError('There is no catalog here, or it is empty. Name one with --catalog.');
  });
  const location = await attempt(() => locationOf(name, options.cwd ?? process.cwd()));
  const byPlace = [
    ...sheet.rows.filter(({ url }) => url === name),
    ...(location instanceof ReadError ? [] : await rowsAt(location, sheet, dirname(path))),
  ];
  const rows = byPlace.length > 0 ? byPlace : [await rowNamed(name, sheet, path, options)];
  const doomed = sheet.rows.filter((row) => rows.includes(row));
  await file.save(doomed.reduceRight((edited, { start, end }) => edited.slice(0, start) + edited.slice(end), text));
  return { catalog: path, removed: doomed.map(({ url }) => withoutSecrets(url)) };
}

/** A name may be only in the descriptor, so all are read; their data is not. */
async function rowNamed(name: string, { rows }: Sheet, catalog: string, options: CheckedOptions): Promise<SheetRow> {
  const settings = {
    ...networkRulesOf(options),
    sources: [],
    folder: dirname(catalog),
    language: 'en',
    mirror: false,
    forSite: false,
  };
  const sources = openSources(options, options.cwd);
  const described = await Promise.all(
    rows.map(async (row) => {
      const entry = { ...row, from: dirname(catalog), catalog };
      const opened = await attempt(() => openEntry(entry, sources));
      return {
        row,
        ...(await loadPackage(
          entry,
          opened instanceof ReadError || opened.kind === 'package'
            ? opened
            : new ReadError('skipped', 'It is a catalog.'),
          sources,
          settings,
        )),
      };
    }),
  ).finally(() => sources.close());
  const namer = new Namer();
  const requirement = parseName(name);
  const family = new PackageIndex(
    described.map((each) => ({ ...each, slug: namer.take(slugify(each.name, 'package')) })),
  ).named(requirement.name);
  if (isUnresolved(family)) throw new UsageError(`${family.message} ${basename(catalog)} is unchanged.`);
  const matching = family.filter((each) => satisfies(each, requirement));
  if (matching[0] && matching.length === 1) return matching[0].row;
  const choices = family.map((each) =>
    each.version
      ? `${requirement.name}@${each.version} (${withoutSecrets(each.row.url)})`
      : withoutSecrets(each.row.url),
  );
  throw new UsageError(
    `${quote(name)} matches ${matching.length} rows, so ${basename(catalog)} is unchanged. Name one of: ${choices.join(', ')}.`,
  );
}
