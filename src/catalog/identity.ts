import semver from 'semver';
import { once } from '../base/concurrency.ts';
import { isObject, listOf, objectOf, textOf } from '../base/json.ts';
import { slugify } from '../base/slugs.ts';
import { compareText, quote, quoteAll, suggestion } from '../base/text.ts';
import type { Identity } from '../model/registry.ts';

/** One way to satisfy a dependency: a name, and the versions that will do. */
export interface Requirement {
  name: string;
  /** A SemVer range, or a version that is no SemVer and must match as written. Empty for any. */
  range: string;
  /** The version that was named, which is taken if it is there. */
  preferred?: string;
}

/** Why a name gives no package. */
export interface Unresolved {
  problem: 'unknown' | 'ambiguous' | 'version';
  message: string;
}

/** One spelling for one identifier: DOIs and UUIDs are written in several ways. */
export function plainId(id: string): string {
  const plain = id.trim().replace(/^(?:https?:\/\/(?:dx\.)?doi\.org\/|doi:|urn:uuid:)/i, '');
  return /^[0-9a-f-]{32,36}$/i.test(plain)
    ? plain.toLowerCase().replaceAll('-', '')
    : /^10\.\d/.test(plain)
      ? plain.toLowerCase()
      : plain;
}

/** Each version of a package is compared with every other. */
const parsedVersions = new Map<string, semver.SemVer | null>();

function parseVersion(version = ''): semver.SemVer | null {
  const isShort = (): boolean => /^v?\d+(?:\.\d+)?$/.test(version);
  return once(
    parsedVersions,
    version,
    () => semver.parse(version, { loose: true }) ?? (isShort() ? semver.coerce(version) : null),
  );
}

function newestFirst(a: Identity, b: Identity): number {
  const [ours, theirs] = [parseVersion(a.version), parseVersion(b.version)];
  const padded = (text = ''): string => text.replace(/\d+/g, (digits) => digits.padStart(12, '0'));
  const byVersion =
    ours && theirs
      ? theirs.compare(ours)
      : a.version && b.version
        ? compareText(padded(b.version), padded(a.version))
        : 0;
  return byVersion || (a.modified && b.modified ? compareText(b.modified, a.modified) : 0);
}

/** Its version or its date shows that it came after the other. The order of rows shows nothing. */
export function isNewer(one: Identity, other: Identity): boolean {
  return newestFirst(one, other) < 0;
}

/** Groups packages into versions of one another, and finds them by name. The build and the registry client share it. */
export class PackageIndex<T extends Identity> {
  readonly #families = new Map<T, T[]>();
  readonly #byName = new Map<string, Set<T>>();
  readonly #familiesByName = new Map<string, T[][]>();

  constructor(packages: T[]) {
    const byKey = new Map<string, T>();
    for (const each of packages) {
      const { name, declaredName = name, owner, id, version } = each;
      // With neither owner nor id, only version numbers show that two rows of one name are one package.
      const keys = [
        owner !== undefined || version !== undefined ? `owner ${owner ?? ''}\0${name}` : '',
        id ? `id ${plainId(id)}\0${declaredName}` : '',
        id ? `id ${plainId(id)}\0${name}` : '',
      ]
        .filter(Boolean)
        .map((key) => key.toLowerCase());
      const kin = keys
        .flatMap((key) => byKey.get(key) ?? [])
        .filter((other) => owner !== undefined || id !== undefined || other.version !== version);
      const family = [...new Set([...kin.flatMap((other) => this.versionsOf(other)), each])];
      for (const member of family) this.#families.set(member, family);
      for (const key of keys) if (!byKey.has(key)) byKey.set(key, each);
      const names = [name, declaredName].flatMap((one) => (owner ? [one, `${owner}/${one}`] : [one]));
      for (const alias of [...names, ...(id ? [plainId(id)] : [])]) this.#alias(alias, each);
    }
    for (const family of new Set(this.#families.values())) family.sort(newestFirst);
    for (const each of packages) {
      if (!this.#byName.has(each.slug)) this.#alias(each.slug, each);
      this.#alias(`packages/${each.slug}`, each);
    }
  }

  #alias(alias: string, each: T): void {
    const key = alias.toLowerCase();
    this.#byName.set(key, (this.#byName.get(key) ?? new Set<T>()).add(each));
  }

  /** All versions of a package, itself included, newest first. */
  versionsOf(each: T): T[] {
    return this.#families.get(each) ?? [each];
  }

  /** The shortest name that means this package and no other. */
  shortName(each: T): string {
    const names = [each.name, `${each.owner}/${each.name}`, each.id ?? '', each.slug];
    const isOurs = (name: string): boolean => {
      const families = this.#familiesNamed(name);
      return families.length === 1 && families[0] === this.versionsOf(each);
    };
    return names.find(isOurs) ?? `packages/${each.slug}`;
  }

  #familiesNamed(name: string): T[][] {
    const named =
      this.#byName.get(name.toLowerCase().replace(/^@/, '')) ?? this.#byName.get(plainId(name).toLowerCase()) ?? [];
    return once(this.#familiesByName, name, () => [...new Set([...named].map((each) => this.versionsOf(each)))]);
  }

  /** The versions of the one package that has this name, newest first. */
  named(name: string): T[] | Unresolved {
    const [family, ...others] = this.#familiesNamed(name);
    if (!family)
      return {
        problem: 'unknown',
        message: `No package is named ${quote(name)}.${suggestion(name, this.#byName.keys())}`,
      };
    if (others.length === 0) {
      // A slug stands for one row, not for all its versions.
      const bySlug = family.filter(
        ({ slug, name: own }) => name === `packages/${slug}` || (name === slug && slugOnly(name, own, family)),
      );
      return bySlug.length > 0 ? bySlug : family;
    }
    const candidates = [family, ...others].flatMap(([newest]) => (newest ? this.shortName(newest) : []));
    return { problem: 'ambiguous', message: `${quote(name)} is ambiguous. Name one of: ${quoteAll(candidates, 20)}.` };
  }

  /** The package that meets a requirement best. */
  resolve(requirement: Requirement): T | Unresolved {
    const family = this.named(requirement.name);
    if (isUnresolved(family)) return family;
    const chosen = choose(family, [requirement]);
    if (chosen) return chosen;
    return {
      problem: 'version',
      message: `No version of ${quote(requirement.name)} matches ${quote(requirement.range)}. There is: ${versionsText(family)}.`,
    };
  }
}

export function versionsText(family: Identity[]): string {
  const named = family.slice(0, 30).map(({ version }) => version ?? 'no version');
  return named.join(', ') + (family.length > named.length ? `, and ${family.length - named.length} older` : '');
}

function slugOnly(name: string, own: string, family: Identity[]): boolean {
  return (
    name !== own.toLowerCase() &&
    !family.some((each) => [each.name, each.declaredName].some((one) => one?.toLowerCase() === name))
  );
}

export function isUnresolved(result: object): result is Unresolved {
  return 'problem' in result;
}

export function satisfies({ version }: Pick<Identity, 'version'>, { range }: Requirement): boolean {
  if (range === '' || range === '*' || range === 'latest' || range === version) return true;
  const parsed = parseVersion(version);
  return parsed !== null && semver.satisfies(parsed, range, { loose: true });
}

/** The version that meets all requirements: one that was named, or else the newest release. */
export function choose<T extends Identity>(versions: T[], requirements: Requirement[]): T | undefined {
  const fitting = versions.filter((each) => requirements.every((requirement) => satisfies(each, requirement)));
  const named = fitting.find(
    ({ version }) => version !== undefined && requirements.some(({ preferred }) => preferred === version),
  );
  return named ?? fitting.find(({ version }) => !parseVersion(version)?.prerelease.length) ?? fitting[0];
}

/** `name`, `name@1.2.0` or `name@^1.2`. */
export function parseName(written: string): Requirement {
  const at = written.lastIndexOf('@');
  const range = written.slice(at + 1);
  // The @ of an email address, as an owner, is followed by a slash.
  return at > 0 && !range.includes('/') ? { name: written.slice(0, at), range } : { name: written, range: '' };
}

/** Each dependency of `dataDependencies`, as its alternatives in order of preference. */
export function requirementsIn(dataDependencies: unknown): Requirement[][] {
  const requirement = (name: string, versions: unknown): Requirement => {
    const written = listOf(versions).flatMap((version) => textOf(version) ?? []);
    // A bare version is the lowest that works, within its major version.
    const ranges = written.map((version) =>
      /^\d+(?:\.\d+){0,2}$/.test(version) ? `>=${version} <${Number.parseInt(version, 10) + 1}` : version,
    );
    return {
      name,
      range: ranges.join(' || '),
      preferred: written.length === 1 && /^\d+\.\d+\.\d+$/.test(written[0] ?? '') ? written[0] : undefined,
    };
  };
  if (Array.isArray(dataDependencies))
    return dataDependencies.flatMap((name) => (typeof name === 'string' ? [[parseName(name)]] : []));
  return Object.entries(objectOf(dataDependencies)).map(([name, versions]) =>
    isObject(versions) && Object.keys(versions).length > 0
      ? Object.entries(versions).map(([other, its]) => requirement(other, its))
      : [requirement(name, versions)],
  );
}

/** The folder in data_modules that a package of this name is installed in. */
export function moduleFolder(name: string): string {
  return /^[a-z0-9][\w.-]{0,100}$/i.test(name) ? name : slugify(name, 'package');
}
