import { isObject, type JsonObject, listOf } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import type { Place } from './place.ts';

const ROLE_OF = {
  author: 'author',
  authors: 'author',
  maintainer: 'maintainer',
  maintainers: 'maintainer',
  publisher: 'publisher',
  publishers: 'publisher',
  contributor: 'contributor',
};

/** The descriptor as one object. R's jsonlite writes it as a list of parts, with every scalar in a list of its own. */
export function asPackageObject(value: unknown, place: Place): JsonObject | undefined {
  if (isObject(value)) return value;
  if (!Array.isArray(value) || value.length === 0 || !value.every(isObject)) return undefined;
  place.error('must be an object, not a list. Remove the outer [ ], and the [ ] around single values.', true);
  const entries = value.flatMap((part) => Object.entries(part));
  const isBoxed = ([key, item]: [string, unknown]): boolean =>
    key !== 'keywords' && Array.isArray(item) && item.length === 1 && !isObject(item[0]);
  return Object.fromEntries(entries.map((entry) => (isBoxed(entry) ? [entry[0], listOf(entry[1])[0]] : entry)));
}

/** Lifts the parts of the earliest drafts to where later steps look for them. */
export function unwrapDraft(descriptor: JsonObject, place: Place): void {
  const { metadata } = descriptor;
  if (
    isObject(metadata) &&
    descriptor.name === undefined &&
    (descriptor.resources === undefined || 'name' in metadata)
  ) {
    delete descriptor.metadata;
    const clashing = Object.entries(metadata).filter(([key]) => key in descriptor);
    for (const [key, value] of Object.entries(metadata)) if (!(key in descriptor)) descriptor[key] = value;
    if (place.isMending && clashing.length > 0) descriptor.metadata = Object.fromEntries(clashing);
    place.at('metadata').old('its properties at the top of the descriptor');
  }
  if (listOf(descriptor.files).some(isObject)) place.rename(descriptor, 'files', 'resources');
  if (
    isObject(descriptor.resources) &&
    Object.values(descriptor.resources).every(isObject) &&
    !('schema' in descriptor.resources)
  ) {
    descriptor.resources = Object.entries(descriptor.resources).map(([name, resource]) => ({
      name,
      ...(resource as JsonObject),
    }));
    place
      .at('resources')
      .error('must be a list, not an object keyed by name. Put each name inside its resource.', true);
  }
  place.wantList(descriptor, 'resources');
}

/** Rewrites the package's own properties in today's spelling. `isNpm` says that the file is a package.json. */
export function upgradePackage(descriptor: JsonObject, place: Place, isNpm: boolean): void {
  upgradeCredits(descriptor, place);
  upgradePeople(descriptor, place);
  if (!isNpm && isObject(descriptor.dependencies)) place.rename(descriptor, 'dependencies', 'dataDependencies');
  if (descriptor.datapackage_version !== undefined) place.at('datapackage_version').old('"$schema"');
  delete descriptor.datapackage_version;
  if (typeof descriptor.keywords === 'string') {
    descriptor.keywords = descriptor.keywords.split(/\s*[,;]\s*/);
    place.at('keywords').error('must be a list of words, such as ["economy", "prices"].', true);
  }
  for (const key of ['version', 'id', 'name']) {
    if (typeof descriptor[key] !== 'number') continue;
    descriptor[key] = String(descriptor[key]);
    place.at(key).error('must be text, not a number. Put it in quotes.', true);
  }
  dropEmpty(descriptor, ['homepage', 'image', 'created', 'keywords', 'contributors'], place);
}

/** Licences and sources, which resources may have too. */
export function upgradeCredits(owner: JsonObject, place: Place): void {
  for (const key of ['license', 'licence', 'licences']) {
    if (owner[key] === undefined) continue;
    const isMoved = place.move(owner, key, 'licenses');
    place.at(key).old('"licenses": [{"name": …, "path": …}]', isMoved);
    if (isMoved)
      owner.licenses = listOf(owner.licenses)
        .filter(Boolean)
        .map((item) => (typeof item === 'string' ? named(item, 'name') : item));
    else if (!place.isMending) delete owner[key];
  }
  eachItem(owner, 'licenses', 'name', place, (licence, here) => {
    const id = typeof licence.id === 'string' ? 'id' : 'type';
    if (typeof licence[id] === 'string' && !licence.path) {
      // In the drafts "name" was the long title.
      if (licence.name !== undefined) licence.title ??= licence.name;
      delete licence.name;
    }
    here.rename(licence, id, 'name');
    here.rename(licence, 'url', 'path');
  });
  eachItem(owner, 'sources', 'title', place, (source, here) => {
    here.rename(source, 'name', 'title');
    for (const key of ['web', 'link', 'url']) here.rename(source, key, 'path');
    dropEmpty(source, ['path', 'email'], here);
  });
  dropEmpty(owner, ['licenses', 'sources'], place);
}

function upgradePeople(descriptor: JsonObject, place: Place): void {
  const upgrade = (person: JsonObject, here: Place): void => {
    here.rename(person, 'name', 'title');
    for (const key of ['web', 'url']) here.rename(person, key, 'path');
    if (person.role !== undefined && person.roles === undefined) {
      here.rename(person, 'role', 'roles');
      person.roles = listOf(person.roles);
    }
    dropEmpty(person, ['path', 'email'], here);
  };
  if (Array.isArray(descriptor.contributors)) {
    descriptor.contributors = descriptor.contributors.map((person, at) => {
      if (typeof person === 'string') place.at('contributors', at).old('{"title": …, "email": …, "path": …}');
      return typeof person === 'string' ? parsePerson(person) : person;
    });
  }
  eachItem(descriptor, 'contributors', 'title', place, upgrade);
  for (const [key, role] of Object.entries(ROLE_OF)) {
    if (descriptor[key] === undefined) continue;
    const people = listOf(descriptor[key])
      .map((person) => (typeof person === 'string' ? parsePerson(person) : person))
      .filter(isObject);
    const current = people
      .filter((person) => person.name || person.title || person.email)
      .map(({ name, web, url, email, ...rest }) => ({
        title: name,
        path: web || url || undefined,
        email: email || undefined,
        roles: [role],
        ...rest,
      }));
    const isWhole = current.length === listOf(descriptor[key]).filter(Boolean).length;
    place.at(key).old(`an entry of "contributors" with "roles": ["${role}"]`, isWhole);
    if (place.isMending && !isWhole) continue;
    descriptor.contributors = [...listOf(descriptor.contributors), ...current];
    delete descriptor[key];
  }
}

/** "Name <email> (web)". */
function parsePerson(text: string): JsonObject {
  const [, email] = /<([^<>\s]+@[^<>\s]+)>/.exec(text.slice(0, 500)) ?? [];
  const [, path] = /\((https?:[^()\s]+)\)/.exec(text.slice(0, 500)) ?? [];
  return { title: text.replace(`<${email}>`, '').replace(`(${path})`, '').trim() || email, email, path };
}

function named(text: string, key: string): JsonObject {
  return isUrl(text) ? { path: text } : { [key]: text };
}

function eachItem(
  owner: JsonObject,
  key: string,
  nameKey: string,
  place: Place,
  upgrade: (item: JsonObject, here: Place) => void,
): void {
  const wasList = Array.isArray(owner[key]);
  place.wantList(owner, key);
  listOf(owner[key]).forEach((item, at, list) => {
    if (isObject(item)) upgrade(item, place.at(key, at));
    else if (typeof item === 'string') {
      list[at] = named(item, nameKey);
      if (wasList) place.at(key, at).error(`must be an object. Write ${JSON.stringify(list[at])}.`, true);
    }
  });
}

/** An empty value says nothing, and is at most worth a warning. */
export function dropEmpty(object: JsonObject, keys: string[], place: Place): void {
  for (const key of keys) {
    const value = object[key];
    if (value !== '' && !(Array.isArray(value) && value.length === 0)) continue;
    delete object[key];
    place.at(key).warn('is empty. Fill it in, or leave it out.', true);
  }
}
