import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { openText, replaceFile } from '../authoring/text-file.ts';
import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { isObject, type JsonObject, listOf } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import { type Log, SILENT } from '../base/log.ts';
import { defaultCatalog } from '../catalog/find.ts';
import { descriptorIn } from '../catalog/folder.ts';
import { hasOwnProfile } from '../descriptor/custom-profile.ts';
import { parseDocument } from '../descriptor/parse.ts';
import { Place } from '../descriptor/place.ts';
import { asPackageObject } from '../descriptor/upgrade-package.ts';
import type { Report } from '../model/report.ts';
import { checkOptions, networkRulesOf } from '../options/check.ts';
import { READ_OPTIONS, type ReadOptions } from '../options/table.ts';
import { reportFor, runValidation, type Validation } from '../portal/validate.ts';
import { statOf } from '../source/disk.ts';
import { resolveIn } from '../source/paths.ts';
import { Mender } from './mend.ts';
import { outlineOf, withoutTrailingCommas } from './outline.ts';
import { isSame, Rewriter } from './rewrite.ts';

/** A mend can bring another to light, as a right encoding does a delimiter. */
const MOST_ROUNDS = 5;

export type FixOptions = ReadOptions & { dryRun?: boolean };

export interface Fixed {
  /** Each file that was changed, or with `dryRun` would be. */
  changed: { file: string; changes: string[] }[];
  /** The packages as they are after the changes: what is left for a person. */
  report: Report;
}

/** Files as they are after the mends so far. Nothing is saved until all are worked out. */
class Drafts {
  readonly bytes = new Map<string, Uint8Array>();
  readonly changes = new Map<string, string[]>();
  readonly refusals = new Set<string>();
  count = 0;
  readonly #limits: Limits;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Mends one file, and gives its value. One that cannot be edited safely is left as it is. */
  async mend(file: string, work: (value: JsonObject, mender: Mender) => void): Promise<JsonObject | undefined> {
    const name = basename(file);
    const bytes = this.bytes.get(file) ?? readFileSync(file);
    const parsed = await attempt(() => parseDocument(bytes, name, this.#limits));
    const before = parsed instanceof ReadError ? undefined : parsed.value;
    const after = asPackageObject(structuredClone(before), new Place(new FindingLog()));
    if (!after || (Array.isArray(before) && after.resources === undefined)) return undefined;
    const { text: written, encode } = await openText(file, bytes);
    const isYaml = /\.ya?ml$/i.test(name);
    const text = isYaml ? written : withoutTrailingCommas(written);
    const outline = outlineOf(text, isYaml);
    if (!outline) return undefined;
    const mender = new Mender();
    // Version 1.10 is not 1.1, and a long number is not what JSON makes of it.
    const numbers =
      outline.entries?.filter(({ key }) => /^(?:version|id|name)$/.test(key) && typeof after[key] === 'number') ?? [];
    for (const { key, value } of numbers) after[key] = text.slice(value.start, value.end);
    work(after, mender);

    const rewriter = new Rewriter(text, isYaml, mender.renames);
    rewriter.rewrite(outline, before, after);
    if (rewriter.text === written) return after;
    try {
      const edited = await encode(rewriter.text);
      const again = await attempt(() => parseDocument(edited, name, this.#limits));
      if (again instanceof ReadError || !isSame(again.value, after))
        throw new UsageError(
          `${name} has a layout that cannot be edited safely, such as shared YAML anchors, so it was left alone.`,
        );
      this.bytes.set(file, edited);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.refusals.add(`${dirname(file)}: ${error.message}`);
      return undefined;
    }
    const commas = text === written ? [] : ['a comma that nothing follows is removed'];
    this.changes.set(file, [...(this.changes.get(file) ?? []), ...commas, ...rewriter.changes]);
    this.count++;
    return after;
  }
}

/** Applies to local descriptors each mend that is certain. Data is never touched, and no schema is loosened. */
export async function fix(
  sources: string | string[] = [],
  options: FixOptions = {},
  log: Log = SILENT,
): Promise<Fixed> {
  const settings = checkOptions(options, ['dryRun', ...READ_OPTIONS]);
  const here = statOf(defaultCatalog('.')) || !descriptorIn('.') ? defaultCatalog('.') : '.';
  const named = [sources].flat();
  const drafts = new Drafts(networkRulesOf(settings).limits);
  const check = (told: Log): Promise<Validation> =>
    runValidation(named.length > 0 ? named : [here], settings, told, { edited: drafts.bytes });
  let validation = await check(log);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = drafts.count;
    await mendAll(validation, drafts);
    if (drafts.count === before) break;
    validation = await check(SILENT);
  }
  for (const refusal of drafts.refusals) log.warn(refusal);
  if (!settings.dryRun) for (const [file, bytes] of drafts.bytes) replaceFile(file, bytes);
  return { changed: [...drafts.changes].map(([file, changes]) => ({ file, changes })), report: reportFor(validation) };
}

async function mendAll({ listings, editable, packageOf }: Validation, drafts: Drafts): Promise<void> {
  for (const listing of listings) {
    const file = editable.get(listing.slug);
    if (file === undefined) continue;
    const { name, findings } = packageOf(listing);
    const isNpm = basename(file) === 'package.json';
    const descriptor = await drafts.mend(file, (value, mender) => mender.package(value, name, isNpm, findings.list));
    if (!descriptor || hasOwnProfile(descriptor)) continue;
    const resources = listOf(descriptor.resources).filter(isObject);
    const dataPaths = resources.flatMap(({ path }) => listOf(path));
    for (const kind of ['schema', 'dialect'] as const) {
      for (const path of new Set(resources.map((resource) => resource[kind]))) {
        if (typeof path !== 'string' || !/^[^:#]+\.(?:json|ya?ml)$/i.test(path) || dataPaths.includes(path)) continue;
        // One that is outside the package, or is not there, has its finding.
        const own = await attempt(() => resolveIn({ base: dirname(file), trusted: 'any' }, path));
        if (typeof own === 'string' && statOf(own)?.isFile())
          await drafts.mend(own, (value, mender) => mender[kind](value));
      }
    }
  }
}
