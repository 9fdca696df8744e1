import { ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { compact, isObject, type JsonObject, textOf } from '../base/json.ts';
import { pastLimit } from '../base/limits.ts';
import { fileRefOf, formatOf, mediatypeOf } from '../descriptor/files.ts';
import { Place } from '../descriptor/place.ts';
import { upgradeDialect } from '../descriptor/upgrade-resource.ts';
import { validateAndPrune } from '../descriptor/validate.ts';
import { writtenField } from '../descriptor/written-field.ts';
import { checkResource } from '../ingest/check-resource.ts';
import { hashFiles } from '../source/disk.ts';
import type { Scope } from '../source/paths.ts';
import { withShapefileParts } from '../source/shapefile-parts.ts';
import { ANY_FILE, type Sources } from '../source/sources.ts';
import { isBinary, isDelimited } from '../table/formats/index.ts';

/** The properties of a resource, from reading all of its file. `written` is what its author has declared so far. */
export async function describeFile(
  path: string,
  written: JsonObject,
  scope: Scope,
  sources: Sources,
  warn: (message: string) => void,
): Promise<JsonObject> {
  const ref = fileRefOf(path, written);
  const { current: copy } = await sources.fetchIn(scope, ref.path, ANY_FILE);
  if (copy instanceof ReadError) throw copy;
  if (copy.oversize) throw pastLimit('The size of the file', 'maxFileSize', sources.limits);
  // Slips in the author's dialect are reported when the finished package is checked.
  const place = new Place(new FindingLog());
  const dialect = isObject(written.dialect) ? structuredClone(written.dialect) : {};
  upgradeDialect(dialect, place);
  validateAndPrune(dialect, 'dialect', place);
  const declared = formatOf(written, ref);
  const part = { ...copy, packing: ref.packing };
  const job = {
    parts: [declared === 'shp' ? await withShapefileParts(part, path, scope, sources) : part],
    format: declared,
    isTable: isDelimited(declared ?? ''),
    encoding: textOf(written.encoding),
    dialect,
    languages: [],
    views: [],
    references: [],
  };
  const { table, format, findings } = (await checkResource(job, sources.limits)).checkResult;
  const stop = findings.list.find(({ code }) => code === 'source-error' || code === 'limit-reached');
  if (stop) throw new ReadError('failed', stop.message);
  if (table?.columns.length === 0 || copy.bytes === 0)
    throw new ReadError('failed', 'The file is empty: it has no header and no rows.');

  // Once the schema is written the doubt is gone from the findings, so it is told now.
  for (const { message } of findings.list) if (message.startsWith('Two readings') && !written.schema) warn(message);

  const columns = table?.columns.flatMap(({ inferred }) => inferred ?? []) ?? [];
  const named = columns.filter(({ name }) => name.trim() !== '');
  if (named.length < columns.length && !written.schema) warn('A column that has no label gets no field. Give it one.');
  // Empty columns at the end are not among the table's, but are in its header.
  const fieldsMatch = named.length < columns.length || table?.isPadded ? 'subset' : undefined;

  // An author's choice of algorithm stays.
  const prefix = /^(sha(?:1|256|512):)|^[0-9a-f]{32}$/i.exec(textOf(written.hash) ?? 'sha256:');
  const algorithm = prefix ? (prefix[1]?.toLowerCase() ?? '') : 'sha256:';
  return compact({
    type: table && 'table',
    format,
    mediatype: mediatypeOf(format),
    encoding: table && !isBinary(table.plan.format) ? table.plan.encoding : undefined,
    bytes: copy.bytes,
    hash: algorithm + (algorithm === 'sha256:' ? copy.sha256 : hashFiles(algorithm.replace(':', '') || 'md5', [copy])),
    dialect: table && Object.keys(table.plan.dialect).length > 0 ? table.plan.dialect : undefined,
    schema: named.length > 0 ? compact({ fields: named.map(writtenField), fieldsMatch }) : undefined,
  });
}
