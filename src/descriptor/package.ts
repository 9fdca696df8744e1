import { FindingLog } from '../base/findings.ts';
import { compact, isObject, type JsonObject, listOf, objectOf, stringsOf, textOf } from '../base/json.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { quote, suggestion } from '../base/text.ts';
import { readViews } from '../figures/views.ts';
import type { View } from '../model/figure.ts';
import { damageIn } from '../source/encoding.ts';
import { pathProblem } from '../source/paths.ts';
import { applyProfile, customProfileOf, hasOwnProfile, type LoadDocument } from './custom-profile.ts';
import { dropPrivate } from './extras.ts';
import { type DeclaredMetadata, languageOf, packageMetadataOf } from './metadata.ts';
import { warnOfMisplaced } from './misplaced.ts';
import { isTrailingComma, type Parsed } from './parse.ts';
import { Place } from './place.ts';
import { nameOf, type ResourceContext, type ResourceSpec, readResource } from './resource.ts';
import { dropToStringKeys, tidy } from './tidy.ts';
import { asPackageObject, unwrapDraft, upgradePackage } from './upgrade-package.ts';
import { validateAndPrune } from './validate.ts';

/** A package as its descriptor declares it, whatever version of the standard that was written in. */
export interface PackageSpec {
  metadata: DeclaredMetadata;
  /** The descriptor in today's spelling, without its resources. */
  descriptor: JsonObject;
  resources: ResourceSpec[];
  views: View[];
  languages: string[];
  readme?: string;
}

export interface ReadOptions {
  fileName: string;
  /** The portal's language. */
  language: string;
  limits: Limits;
  load: LoadDocument;
  /** It was made from another portal's record, which may have links alone. */
  mayBeEmpty?: boolean;
}

/** Understands as much of a descriptor as can be, and reports the rest. Nothing if it is no descriptor at all. */
export async function readPackage(
  parsed: Parsed,
  options: ReadOptions,
  log: FindingLog,
): Promise<PackageSpec | undefined> {
  const isUneditable = isObject(parsed.value) && hasOwnProfile(parsed.value);
  const place = new Place(log, '', { isUneditable });
  dropToStringKeys(parsed.value);
  if (parsed.slip) log.error('descriptor-error', parsed.slip, { fixable: isTrailingComma(parsed.slip) || undefined });
  if (parsed.encoding !== 'utf-8')
    log.warn(
      'detected-setting',
      `${options.fileName} is not in UTF-8, and was read as ${parsed.encoding}. Save it as UTF-8.`,
    );
  if (parsed.damagedLine) log.warn('descriptor-warning', damageIn(options.fileName, parsed.damagedLine));
  const descriptor = asPackageObject(parsed.value, place);
  if (!descriptor) {
    place.error(`is ${quote(parsed.value)}, but must be an object with "resources".`);
    return undefined;
  }
  // Profiles judge what the author wrote, so they get a copy from before the upgrade.
  const profiled = [descriptor, ...listOf(descriptor.resources)].flatMap((object, at) => {
    const profile = isObject(object) ? customProfileOf(object, at === 0) : undefined;
    return profile
      ? [
          {
            profile,
            object: structuredClone(object) as JsonObject,
            here: at === 0 ? place : place.at('resources', at - 1).of(nameOf(object as JsonObject, at - 1)),
          },
        ]
      : [];
  });
  const mayBeDraft = descriptor.$schema === undefined && descriptor.profile === undefined;
  const languages = [options.language, languageOf(descriptor) ?? ''];
  unwrapDraft(descriptor, place);
  tidy(descriptor, languages, place);
  upgradePackage(descriptor, place, options.fileName === 'package.json');
  dropPrivate(descriptor);
  const isOnlyLinks = options.mayBeEmpty && listOf(descriptor.resources).length === 0;
  if (isOnlyLinks) log.warn('not-checked', 'Its portal offers no file to download, so there was nothing to check.');
  else validateAndPrune(descriptor, 'package', place);
  warnOfMisplaced(descriptor, 'package', place);
  const problem = typeof descriptor.image === 'string' && pathProblem(descriptor.image, false);
  if (problem)
    log.error(
      'unsafe-path',
      `The image ${quote(descriptor.image)} ${problem}. Use a URL, or a path inside the package's folder.`,
    );

  const namespaces = objectOf(descriptor.namespaces);
  const metadata = packageMetadataOf(descriptor, namespaces);
  const resources = await readResources(
    { descriptor, namespaces, languages, mayBeDraft, load: options.load },
    options.limits,
    log,
  );
  checkAcrossResources(resources, place);
  for (const { profile, object, here } of profiled) await applyProfile(object, profile, options.load, here);
  const { resources: _, ...own } = descriptor;
  return compact({
    metadata,
    descriptor: own,
    resources,
    views: readViews(
      descriptor.views,
      resources.map(({ name }) => name),
    ),
    languages: stringsOf(descriptor.languages),
    readme: textOf(descriptor.readme),
  });
}

async function readResources(around: ResourceContext, limits: Limits, log: FindingLog): Promise<ResourceSpec[]> {
  let left = limits.maxResources;
  const within = (written: unknown): unknown[] => {
    const list = listOf(written);
    if (list.length > left) log.unread(pastLimit('The number of resources', 'maxResources', limits));
    const taken = list.slice(0, left);
    left -= taken.length;
    return taken;
  };
  // Schemas are fetched all at once, and each resource has a log of its own to keep the findings in order.
  const read = await Promise.all(
    within(around.descriptor.resources).map(async (written, at) => {
      const place = new Place(new FindingLog(), '', { isUneditable: hasOwnProfile(around.descriptor) }).at(
        'resources',
        at,
      );
      if (!isObject(written)) {
        place.error(`is ${quote(written)}, but must be an object, such as {"name": "data", "path": "data.csv"}.`);
        return { place, specs: [] };
      }
      const members = within(written.resources).filter(isObject);
      const name = nameOf(written, at);
      const specs = [await readResource(written, name, around, place.of(name))];
      const archive = specs[0]?.places[0]?.[0];
      for (const [index, member] of archive ? members.entries() : []) {
        const inner = nameOf(member, index);
        specs.push(await readResource(member, inner, around, place.at('resources', index).of(inner), archive));
      }
      return { place, specs };
    }),
  );
  for (const { place } of read) log.merge(place.log.findings);
  return read.flatMap(({ specs }) => specs);
}

function checkAcrossResources(resources: ResourceSpec[], place: Place): void {
  const byName = Map.groupBy(resources, ({ name }) => name);
  resources.forEach((resource, at) => {
    const here = place.at('resources', at).of(resource.name);
    const first = byName.get(resource.name)?.[0];
    if (first !== resource && resource.descriptor.name !== undefined && first?.descriptor.name !== undefined) {
      here.at('name').error(`is ${quote(resource.name)}, like an earlier resource's. Give each its own.`);
    }
    if (!resource.schema) return;
    resource.schema.foreignKeys = resource.schema.foreignKeys.filter(({ reference }, index) => {
      if (reference.package !== undefined) return true;
      const target = reference.resource === undefined ? resource : byName.get(reference.resource)?.[0];
      const fault = target
        ? keyFault(reference.fields, target)
        : `names the resource ${quote(reference.resource)}, which the package does not have.${suggestion(reference.resource ?? '', byName.keys()) || ' Add it, or correct the name.'}`;
      if (fault) here.at('schema', 'foreignKeys', index, 'reference').error(fault);
      return !fault;
    });
  });
}

/** Why a foreign key cannot refer to these fields of `target`, if it cannot. */
export function keyFault(fields: string[], target: ResourceSpec): string | undefined {
  const names = target.schema?.fields.map(({ name }) => name);
  const stray = names && fields.find((name) => !names.includes(name));
  if (stray === undefined) return undefined;
  return `names the field ${quote(stray)}, which ${quote(target.name)} does not have.${suggestion(stray, names ?? []) || ' Correct the name.'}`;
}
