import { counted } from '../base/text.ts';
import { runExport } from '../export/export.ts';
import { near, print, printJson, type Run } from './command.ts';

const NOTES_SHOWN = 100;

export const run: Run = async ([source = ''], options, log) => {
  const { files, tables } = await runExport(source, options, log);
  if (options.json) printJson({ files, tables });
  for (const { package: owner, resource, rows = 0, notes, failure } of options.json ? [] : tables) {
    const name = resource === undefined ? owner : `${owner}/${resource}`;
    if (failure === undefined) print(`${name}: ${counted(rows, 'row')}`);
    else log.warn(`${name} was not exported. ${failure}`);
    for (const note of notes.slice(0, NOTES_SHOWN)) log.warn(`${name}: ${note}`);
    if (notes.length > NOTES_SHOWN) log.warn(`${name}: ${notes.length - NOTES_SHOWN} more. --json lists all.`);
  }
  if (!options.json && files.length > 0) print(`${counted(files.length, 'file')} written: ${near(options.out ?? '')}`);
  return tables.some(({ failure }) => failure !== undefined) ? 1 : 0;
};
