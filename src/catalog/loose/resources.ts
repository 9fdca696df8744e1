import { posix } from 'node:path';
import { attempt, ReadError } from '../../base/errors.ts';
import { compact } from '../../base/json.ts';
import { encodePath, hasScheme, isUrl } from '../../base/links.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import { quote } from '../../base/text.ts';
import { fileRefOf, formatOf, servedAs } from '../../descriptor/files.ts';
import type { Copy, Part } from '../../source/copy.ts';
import { DATA_FILE } from '../../source/flaws.ts';
import { isCompression } from '../../source/packing.ts';
import { listPart } from '../../source/part.ts';
import type { Scope } from '../../source/paths.ts';
import { withShapefileParts } from '../../source/shapefile-parts.ts';
import { type Sources, usableCopy } from '../../source/sources.ts';
import { isTableFormat } from '../../table/formats/index.ts';
import type { StoredTable } from '../../table/source.ts';
import { kindOfFile, shapefileOf, titleOf, whyFolderIsLeftOut } from './file-kinds.ts';
import type { LeftOut } from './listing.ts';
import { type SurveyedTable, surveyTables } from './survey.ts';

/** A resource that a file gives: the file itself, or one of its sheets, tables or members. */
export interface LooseResource extends SurveyedTable {
  /** The file, from the package's folder, or its URL. */
  file: string;
  /** As a descriptor has it. */
  path: string;
  title: string;
  format?: string;
  /** Absent if the file cannot be had. */
  stored?: StoredTable;
}

/** The resources of one file; or why it must not be published, which for an archive shows only inside. */
export async function resourcesOfFile(
  file: string,
  scope: Scope,
  sources: Sources,
): Promise<LooseResource[] | LeftOut> {
  // Such a name would be taken for a URL or a home folder.
  const path = !isUrl(file) && (hasScheme(file) || /^[a-z]:|^~/i.test(file)) ? `./${file}` : file;
  const ref = fileRefOf(path, {});
  const copy = await attempt(async () => usableCopy(await sources.fetchIn(scope, path, DATA_FILE)));
  if (copy instanceof ReadError) return [{ file, path, title: titleOf(withoutSecrets(file)), dialect: {} }];
  const served = servedAs(formatOf({}, ref), copy);
  const title = titleOf((served && copy.fileName) ?? withoutSecrets(file));
  const part: Part = compact({ ...copy, packing: ref.packing ?? served?.packing });
  if (part.packing && !isCompression(part.packing.container))
    return membersOf({ ...part, packing: part.packing }, { file, path, title }, sources);
  const format = served ? served.format : /\.db$/i.test(file) ? 'sqlite' : formatOf({}, ref);
  const whole = format === 'shp' ? await withShapefileParts(part, path, scope, sources) : part;
  return tablesOf(whole, { file, path, title, format }, sources);
}

type Named = Pick<LooseResource, 'file' | 'path' | 'title' | 'format'>;

async function tablesOf(part: Part, named: Named, sources: Sources): Promise<LooseResource[]> {
  const tables = await surveyTables(part, named.format, sources);
  return tables.map((table) => ({
    ...table,
    ...named,
    title: tables.length > 1 ? `${named.title} – ${table.name}` : named.title,
    stored: { parts: [part], format: named.format, encoding: table.encoding, dialect: table.dialect },
  }));
}

async function membersOf(
  archive: Copy & Required<Pick<Part, 'packing'>>,
  named: Named,
  sources: Sources,
): Promise<LooseResource[] | LeftOut> {
  const listed = await attempt(() => listPart(archive, sources.limits));
  if (listed instanceof ReadError) return { path: named.file, reason: 'an archive that cannot be listed' };
  const lowered = new Set(listed.map((member) => member.toLowerCase()));
  const members = listed.filter((member) => !lowered.has(shapefileOf(member.toLowerCase()) ?? ''));
  // The archive is downloaded whole, so one such member is enough.
  const unfit = members.find((member) => {
    const kind = kindOfFile(posix.basename(member));
    const isRefused = typeof kind === 'object' && !/^(?:not known|a system)/.test(kind.reason);
    return isRefused || member.split('/').slice(0, -1).some(whyFolderIsLeftOut);
  });
  if (unfit !== undefined) return { path: named.file, reason: `an archive that holds ${quote(unfit)}` };
  const tables = members
    .map((member) => ({ member, format: formatOf({}, { path: member }) }))
    .filter(({ member, format }) => isTableFormat(format) && !fileRefOf(member, {}).packing);
  const resources: LooseResource[] = [];
  for (const { member, format } of tables) {
    const title = tables.length > 1 ? `${named.title} – ${titleOf(member)}` : named.title;
    const part = { ...archive, packing: { ...archive.packing, member } };
    resources.push(
      ...(await tablesOf(part, { ...named, path: `${named.path}#${encodePath(member)}`, title, format }, sources)),
    );
  }
  return resources.length > 0 ? resources : [{ ...named, dialect: {} }];
}
