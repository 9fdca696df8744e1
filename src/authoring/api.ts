import { dirname } from 'node:path';
import { type Log, SILENT } from '../base/log.ts';
import type { Report } from '../model/report.ts';
import { checkCommandOptions } from '../options/check.ts';
import type { ReadOptions } from '../options/table.ts';
import { reportFor, runValidation } from '../portal/validate.ts';
import { type Added, addTo, removeFrom } from './catalog-edit.ts';
import { type Initialised, initIn } from './init.ts';
import { initDictionary } from './init-dictionary.ts';

export type InitOptions = ReadOptions & {
  cwd?: string;
  name?: string;
  title?: string;
  dictionary?: boolean;
  growing?: boolean;
};
export type RemoveOptions = ReadOptions & { cwd?: string; catalog?: string };
export type AddOptions = RemoveOptions & {
  name?: string;
  owner?: string;
  keywords?: string[] | string;
  force?: boolean;
};

/** Describes files, globs or URLs in the folder's datapackage.json, and checks the result. */
export async function init(
  inputs: string | string[] = [],
  options: InitOptions = {},
  log: Log = SILENT,
): Promise<Initialised & { report: Report }> {
  const settings = checkCommandOptions(options, 'name', 'title', 'dictionary', 'growing');
  const result = await (settings.dictionary ? initDictionary : initIn)([inputs].flat(), settings, log);
  const checkedSource = settings.dictionary ? dirname(result.file) : result.file;
  return {
    ...result,
    report: reportFor(
      await runValidation([checkedSource], settings, settings.dictionary ? SILENT : log, { folder: settings.cwd }),
    ),
  };
}

/** Checks a package and lists it in the catalog. An invalid one is listed only with `force`. */
export async function add(source: string, options: AddOptions = {}, log: Log = SILENT): Promise<Added> {
  return addTo(source, checkCommandOptions(options, 'catalog', 'name', 'owner', 'keywords', 'force'), log);
}

/** Takes a package's row out of the catalog. */
export async function remove(
  name: string,
  options: RemoveOptions = {},
): Promise<{ catalog: string; removed: string[] }> {
  return removeFrom(name, checkCommandOptions(options, 'catalog'));
}
