import { FindingLog } from '../base/findings.ts';
import { compact, type JsonObject } from '../base/json.ts';
import { languageOf, packageMetadataOf } from '../descriptor/metadata.ts';
import { Place } from '../descriptor/place.ts';
import { dropToStringKeys, tidy } from '../descriptor/tidy.ts';
import { upgradePackage } from '../descriptor/upgrade-package.ts';
import { cleanSecrets, publishable } from '../ingest/publishable.ts';
import { plainText } from '../markdown/text.ts';
import type { PortalInfo } from '../model/portal.ts';
import type { CheckedOptions } from '../options/check.ts';

export function portalLanguage(descriptor: JsonObject | undefined, options: CheckedOptions): string {
  return options.language ?? languageOf(descriptor ?? {}) ?? 'en';
}

/** What the portal says of itself, in its own descriptor. Options override it. */
export function portalInfo(
  descriptor: JsonObject | undefined,
  options: CheckedOptions,
  language: string,
  untitled: string,
): PortalInfo {
  const own = publishable(descriptor ?? {}, cleanSecrets);
  dropToStringKeys(own);
  // Old spellings are read here as in any package, but the portal has no page of findings to list them on.
  const place = new Place(new FindingLog());
  tidy(own, [language, languageOf(own) ?? ''], place);
  upgradePackage(own, place, false);
  for (const role of ['publisher', 'contact']) {
    const person = own[role];
    if (typeof person === 'object')
      own.contributors = [
        { title: (person as JsonObject).name, ...person, roles: [role] },
        ...[own.contributors ?? []].flat(),
      ];
  }
  const { title, description, contributors, licences, modified, created } = packageMetadataOf(own, {});
  const withRole = (role: RegExp): typeof contributors =>
    contributors.filter(({ roles }) => roles.some((each) => role.test(each)));
  return compact({
    title: options.title ?? title ?? untitled,
    description: options.description ?? (description && plainText(description)),
    language,
    licences,
    publisher: withRole(/^publisher$/i)[0] ?? contributors.find(({ roles }) => !roles.includes('contact')),
    contact: [...withRole(/^(?:contact|maintainer)$/i), ...contributors].find(({ email }) => email),
    modified: modified ?? created,
  });
}
