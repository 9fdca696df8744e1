import { parseShp } from 'shpjs';
import { messageOf, ReadError } from '../../base/errors.ts';
import { type Limits, pastLimit } from '../../base/limits.ts';
import { quote, quoteAll } from '../../base/text.ts';
import { collect } from '../../source/bytes.ts';
import { openZip, plainName, type ZipFiles } from '../../source/zip.ts';
import { readDbase } from './dbase.ts';
import { inBatches, type ListTables, type Open, perFile, type Reader, wholeFile } from './reader.ts';

const filesOf = perFile(async (open: Open, limits: Limits): Promise<ZipFiles> => {
  const bytes = await wholeFile(open, limits);
  if (bytes[0] !== 0x50)
    throw new ReadError(
      'skipped',
      'A Shapefile is several files, and only one was given. Publish them together, as a zip.',
    );
  return openZip(new Blob([bytes]), limits).catch(asShapefileFault);
});

export const listTables: ListTables = async (open, limits) =>
  [...(await filesOf(open, limits)).keys()].filter(
    (name) => /\.shp$/i.test(name) && !/__MACOSX\/|(?:^|\/)\._/.test(name),
  );

/** A Shapefile in a zip archive: its attributes, and then its geometry. `dialect.table` is the path of its .shp. */
export const read: Reader = async function* (open, plan, limits) {
  const files = await filesOf(open, limits);
  const layers = await listTables(open, limits);
  const layer = plainName(plan.dialect.table ?? layers[0] ?? '');
  if (!layers.includes(layer))
    throw new ReadError(
      'missing',
      `The archive has no Shapefile ${quote(layer)}. It holds ${quoteAll([...files.keys()]) || 'nothing'}.`,
    );
  const part = async (ending: string): Promise<Uint8Array | undefined> => {
    const wanted = (layer.slice(0, -3) + ending).toLowerCase();
    const file = [...files].find(([name]) => name.toLowerCase() === wanted)?.[1];
    const tooLarge = (): Error => pastLimit('The size of the Shapefile', 'maxDocumentSize', limits);
    return file && collect(file(), limits.maxDocumentSize, tooLarge).catch(asShapefileFault);
  };
  const textOf = async (ending: string): Promise<string | undefined> =>
    new TextDecoder().decode(await part(ending)) || undefined;

  const shapes = shapesIn((await part('shp')) ?? new Uint8Array());
  const dbf = await part('dbf');
  if (!dbf)
    throw new ReadError(
      'missing',
      `The Shapefile ${quote(layer)} has no .dbf file beside it, which holds its attributes. Add it.`,
    );
  const table = readDbase(dbf, await textOf('cpg'));
  if (table.count !== shapes.length)
    throw new ReadError(
      'failed',
      `The Shapefile has ${shapes.length} shapes, but ${table.count} rows of attributes. Its files are not of one export: save it again.`,
    );
  let geometry = plan.geometryColumn ?? 'geometry';
  while (table.names.includes(geometry)) geometry = `_${geometry}`;
  const definition = await textOf('prj');
  const rows = shapes.flatMap((shape, at) => {
    const cells = table.row(at);
    return cells ? [[...cells, shape]] : [];
  });
  yield* inBatches(rows, (cells) => cells, {
    keys: [...table.names, geometry],
    types: [...table.types, { type: 'geojson' }],
    geo: { format: 'shp' },
    crs: definition ? { name: /"([^"]+)"/.exec(definition)?.[1] ?? '', definition } : undefined,
  });
};

function shapesIn(bytes: Uint8Array): (object | null)[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < 100 || view.getInt32(24) * 2 > bytes.length) asShapefileFault('its .shp file is cut off');
  try {
    return parseShp(bytes);
  } catch (error) {
    return asShapefileFault(error);
  }
}

function asShapefileFault(error: unknown): never {
  if (error instanceof ReadError) throw error;
  throw new ReadError(
    'failed',
    `The Shapefile cannot be read (${messageOf(error)}). Save it again, or publish it as GeoPackage or GeoJSON.`,
  );
}
