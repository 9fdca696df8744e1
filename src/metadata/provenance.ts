import { safeUrl } from '../base/links.ts';
import { clip, counted } from '../base/text.ts';
import { plainText } from '../markdown/text.ts';
import type { Contributor, DataFile, Package, Resource } from '../model/package.ts';
import type { PortalInfo } from '../model/portal.ts';
import { absoluteUrl } from '../output/site-paths.ts';
import { mediatypeOfPacking } from '../source/packing.ts';

// Each of these comes from the package, else its catalog row, else the portal's own descriptor. None is made up.

function withRole({ contributors }: Package, role: RegExp): Contributor[] {
  return contributors.filter(({ roles }) => roles.some((each) => role.test(each)));
}

function ownerOf({ owner }: Package): Contributor | undefined {
  if (owner === undefined) return undefined;
  return {
    title: owner,
    url: safeUrl(owner),
    email: /^[\w.+-]+@[\w-]+(?:\.[\w-]+)+$/.test(owner) ? owner : undefined,
    roles: [],
  };
}

export function publisherOf(model: Package, info: PortalInfo): Contributor | undefined {
  return withRole(model, /^publisher$/i)[0] ?? ownerOf(model) ?? info.publisher;
}

export function creatorsOf(model: Package, info: PortalInfo): Contributor[] {
  const authors = withRole(model, /^(?:author|creator)$/i);
  const people = authors.length > 0 ? authors : model.contributors.filter(({ roles }) => !roles.includes('contact'));
  return people.length > 0
    ? [...new Map(people.map((person) => [person.title, person])).values()]
    : [publisherOf(model, info) ?? []].flat();
}

/** Someone with an email address. */
export function contactOf(model: Package, info: PortalInfo): Contributor | undefined {
  return [...withRole(model, /^(?:contact|maintainer)$/i), ...model.contributors, ownerOf(model), info.contact].find(
    (person) => person?.email,
  );
}

export function modifiedOf(model: Package, info: PortalInfo): string | undefined {
  return model.modified ?? model.created ?? info.modified;
}

/** Plain text of 50 to 5,000 characters, as Google asks. A short one gains a sentence on what the package holds. */
export function descriptionOf({ description, summary, title, resources }: Package, info: PortalInfo): string {
  const own = plainText(description ?? '') || summary;
  if (own.length >= 50) return clip(own, 5000);
  const names =
    resources.length > 0
      ? ` (${resources
          .slice(0, 10)
          .map(({ name }) => name)
          .join(', ')})`
      : '';
  return clip(
    `${(own || title).replace(/\.?$/, '.')} A Data Package of ${counted(resources.length, 'resource')}${names}, listed in the catalog ${info.title}.`,
    5000,
  );
}

/** A file that can be downloaded from an absolute URL. */
export interface Download {
  resource: Resource;
  file: DataFile;
  url: string;
  /** Of the stored file: an archive's, where the data is inside one. */
  mediatype: string;
}

export function downloadsOf({ slug, resources }: Package, site: string | undefined): Download[] {
  return resources.flatMap((resource) =>
    resource.files.flatMap((file) => {
      const url = absoluteUrl(file.href, slug, site);
      const declared = /^[-\w]+\/[-\w]+(?:\.[-\w]+)*(?:\+[-\w]+)?$/.exec(
        resource.mediatype?.split(';')[0]?.trim() ?? '',
      )?.[0];
      return url
        ? [
            {
              resource,
              file,
              url: strictUrl(url),
              mediatype: file.packing ? mediatypeOfPacking(file.packing) : (declared ?? 'application/octet-stream'),
            },
          ]
        : [];
    }),
  );
}

/** Browsers leave some marks in a URL that RFC 3986, and so harvesters, refuse. */
export function strictUrl(url: string): string {
  return url.replace(/[|^`{}\\" <>]|%(?![0-9a-f]{2})|(?<=\/\/[^/]*\/.*)[[\]]|(?<=#.*)#/gi, encodeURIComponent);
}
