import { dirname, join } from 'node:path';
import { once } from '../base/concurrency.ts';
import { asPackageFault, attempt, ReadError } from '../base/errors.ts';
import { compact } from '../base/json.ts';
import { hasScheme, isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { quote, quoteAll, suggestion } from '../base/text.ts';
import { locationOf, nameFrom, placeOf } from '../catalog/identifier.ts';
import {
  isNewer,
  isUnresolved,
  moduleFolder,
  PackageIndex,
  parseName,
  plainId,
  type Requirement,
  requirementsIn,
} from '../catalog/identity.ts';
import { keyFault } from '../descriptor/package.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import type { Dependency, KeyLink, PageLink } from '../model/package.ts';
import type { SharedSchema } from '../model/portal.ts';
import type { ForeignKey } from '../model/schema.ts';
import { statOf } from '../source/disk.ts';
import { pathProblem } from '../source/paths.ts';
import { type Described, documentsOf } from './describe.ts';

/** A resource, with the package that it is in. */
export interface Member {
  owner: Described;
  spec: ResourceSpec;
}

/** Reads a package that the catalog does not list. It gets no page. */
export type OpenOutside = (location: string, from: Described, isInstalled?: boolean) => Promise<Described>;

/** What makes two packages bear on each other if both have it. */
function marksOf(each: Described): string[] {
  return [...documentsOf(each), ...(each.id ? [plainId(each.id)] : [])];
}

function guarded(owner: Described, work: Promise<void>): Promise<void> {
  return work.catch((error) => owner.log.unread(asPackageFault(error)));
}

/** What packages know of one another: versions, dependencies, borrowed resources, foreign keys and shared schemas. */
export class Relations {
  readonly index: PackageIndex<Described>;
  readonly schemas: SharedSchema[] = [];
  readonly dependencies = new Map<Described, Dependency[]>();
  readonly usedBy = new Map<Described, Set<Described>>();
  /** The resource that holds a borrower's data. */
  readonly lenders = new Map<ResourceSpec, Member>();
  readonly keyTargets = new Map<ResourceSpec, (Member & { key: ForeignKey })[]>();
  readonly referencedBy = new Map<ResourceSpec, KeyLink[]>();
  readonly sharedSchemas = new Map<ResourceSpec, string>();
  readonly #packages: Described[];
  readonly #byLocation = new Map<string, Described>();
  /** How many packages have each id and each document. */
  readonly #holders = new Map<string, number>();
  /** Those that name another package, or are named by one. */
  readonly #linked = new Set<Described>();
  readonly #rereads = new Map<Described, Promise<void>>();
  readonly #openOutside: OpenOutside;

  constructor(packages: Described[], openOutside: OpenOutside) {
    this.#packages = packages;
    this.#openOutside = openOutside;
    this.index = new PackageIndex(packages);
    for (const each of packages.toReversed()) {
      const location = each.found?.location ?? documentsOf(each)[0];
      if (location !== undefined) this.#byLocation.set(placeOf(location), each);
      for (const mark of new Set(marksOf(each))) this.#holders.set(mark, (this.#holders.get(mark) ?? 0) + 1);
    }
  }

  /** Works it all out. What cannot be resolved is reported to the package that asks for it. */
  async resolve(): Promise<this> {
    for (const each of this.#packages) if (!this.#isAsRemembered(each)) await this.#read(each);
    this.#warnOfSharedIds();
    for (const owner of this.#packages) await guarded(owner, this.#resolveDependencies(owner));
    for (const member of this.#members()) await guarded(member.owner, this.#borrow(member));
    // Packages outside the catalog are fetched all at once; the links are then made, and faults met, in catalog order.
    await Promise.allSettled(
      this.#members().flatMap(
        ({ owner, spec }) =>
          spec.schema?.foreignKeys.map(({ reference }) => reference.package && this.#find(reference.package, owner)) ??
          [],
      ),
    );
    for (const member of this.#members()) await guarded(member.owner, this.#linkKeys(member));
    this.#gatherSchemas();
    return this;
  }

  /** Nothing in its model comes from another package, but for its slug and the name to install it by. */
  standsAlone(each: Described): boolean {
    const sharesSchema = each.found?.spec.resources.some((spec) => this.sharedSchemas.has(spec));
    const sharesMark = marksOf(each).some((mark) => this.#holders.get(mark) !== 1);
    return !sharesSchema && !sharesMark && !this.#linked.has(each) && this.index.versionsOf(each).length === 1;
  }

  #isAsRemembered(each: Described): boolean {
    if (!each.unread) return true;
    const { identity, installName } = each.unread.remembered;
    return this.standsAlone(each) && each.slug === identity.slug && this.installName(each) === installName;
  }

  /** Fills in a package that was left unread. */
  #read(each: Described): Promise<void> {
    return once(this.#rereads, each, async () => {
      if (each.unread) Object.assign(each, await each.unread.reread(), { slug: each.slug, unread: undefined });
    });
  }

  async #link(from: Described, to: Described | string): Promise<Described | string> {
    this.#linked.add(from);
    if (typeof to === 'string') return to;
    this.#linked.add(to);
    await this.#read(to);
    return to;
  }

  /** The page of a resource, if its package is in the catalog. */
  linkTo({ owner, spec }: Member): PageLink | undefined {
    const resource = owner.resourceSlugs[owner.found?.spec.resources.indexOf(spec) ?? -1];
    return owner.slug === '' ? undefined : { slug: owner.slug, resource, title: spec.name };
  }

  /** The version that takes this one's place in lists: the newest that could be read, if it is known to be newer. */
  newerThan(each: Described): Described | undefined {
    const versions = this.index.versionsOf(each);
    const newest = versions.find(({ found }) => found) ?? versions[0];
    return newest && (isNewer(newest, each) || (newest.found && !each.found)) ? newest : undefined;
  }

  /** What to call a package so that the registry gives exactly this version of it. */
  installName(each: Described): string {
    const name = this.index.shortName(each);
    const candidates = [name, `${name}@${each.version}`];
    return candidates.find((candidate) => this.index.resolve(parseName(candidate)) === each) ?? `packages/${each.slug}`;
  }

  #members(): Member[] {
    return this.#packages.flatMap((owner) => owner.found?.spec.resources.map((spec) => ({ owner, spec })) ?? []);
  }

  #warnOfSharedIds(): void {
    for (const [, holders] of Map.groupBy(
      this.#packages.filter(({ id }) => id),
      ({ id }) => plainId(id ?? ''),
    )) {
      for (const each of holders) {
        const other = holders.find((holder) => this.index.versionsOf(holder) !== this.index.versionsOf(each));
        if (other)
          each.log.warn(
            'duplicate-id',
            `The id ${quote(each.id)} is also that of ${quote(other.name)}. If they are one package, give them one name; if not, give each its own id.`,
          );
      }
    }
  }

  async #resolveDependencies(owner: Described): Promise<void> {
    for (const alternatives of requirementsIn(owner.found?.spec.descriptor.dataDependencies)) {
      const found = await Promise.all(
        alternatives.map(async (requirement) => this.#link(owner, await this.#meet(requirement, owner))),
      );
      const at = Math.max(
        0,
        found.findIndex((each) => typeof each !== 'string'),
      );
      const [{ name, range, preferred }, provider] = [alternatives[at] as Requirement, found[at] as Described | string];
      if (typeof provider === 'string')
        owner.log.warn('dependency-missing', `The dependency ${quote(name)} is not in the catalog. ${provider}`);
      this.#depend(owner, name, preferred ?? range, typeof provider === 'string' ? undefined : provider);
    }
  }

  #depend(owner: Described, name: string, range: string, provider: Described | undefined): void {
    const dependencies = once(this.dependencies, owner, () => []);
    if (
      provider === owner ||
      dependencies.some((each) => each.name === name || (provider && each.link?.slug === provider.slug))
    )
      return;
    dependencies.push(
      compact({
        name,
        range,
        link: provider?.slug ? { slug: provider.slug, title: provider.metadata.title } : undefined,
      }),
    );
    if (provider) once(this.usedBy, provider, () => new Set()).add(owner);
  }

  /** A package of the catalog, or else one installed beside `from`; or why there is none. */
  async #meet(requirement: Requirement, from: Described): Promise<Described | string> {
    const sameOwner = from.owner && this.index.resolve({ ...requirement, name: `${from.owner}/${requirement.name}` });
    const found = this.index.resolve(requirement);
    if (!isUnresolved(found)) return found;
    if (found.problem === 'ambiguous' && sameOwner && !isUnresolved(sameOwner)) return sameOwner;
    const base = from.found?.scope.base ?? '';
    if (isUrl(base) || from.found?.scope.archive) return found.message;
    const modules = /[/\\]data_modules$/.test(dirname(base)) ? dirname(base) : join(base, 'data_modules');
    const names = [requirement.name, requirement.name.split('/').at(-1) ?? ''].map(moduleFolder);
    const installed = names.map((name) => join(modules, name, 'datapackage.json')).find((file) => statOf(file));
    return installed ? this.#openOutside(installed, from, true) : found.message;
  }

  /** The package that a foreign key or `require` names, by URL, by path or by name. */
  async #find(reference: string, from: Described): Promise<Described | string> {
    const base = from.found?.scope.base ?? '';
    if (hasScheme(reference) || /\.(?:json|ya?ml)$|^\.\.?\/|\/$/.test(reference)) {
      const location = await attempt(() => locationOf(reference, base));
      if (location instanceof ReadError) return location.message;
      // A listed package may be reached by any path, since the owner chose to publish it.
      const listed = this.#byLocation.get(placeOf(location));
      if (listed) return listed;
      const problem = pathProblem(reference, isUrl(base));
      return problem
        ? `It is not in the catalog, and its path ${problem}.`
        : this.#openOutside(hasScheme(reference) ? location : reference, from);
    }
    const declared = requirementsIn(from.found?.spec.descriptor.dataDependencies)
      .flat()
      .find(({ name }) => name === reference);
    return this.#meet(declared ?? parseName(reference), from);
  }

  /** The resource of another package, or nothing once the reason has been reported. */
  async #resourceIn(
    reference: string,
    name: string | undefined,
    { owner, spec }: Member,
    what: string,
  ): Promise<Member | undefined> {
    const other = await this.#link(owner, await this.#find(reference, owner));
    const place = { resource: spec.name };
    const shown = quote(withoutSecrets(reference));
    if (typeof other === 'string' || !other.found) {
      const reason = typeof other === 'string' ? other : other.log.findings.list[0]?.message;
      owner.log.warn(
        'not-checked',
        `${what} was not checked, as the package ${shown} is not to be had. ${reason}`,
        place,
      );
      return undefined;
    }
    const { resources } = other.found.spec;
    const target =
      name === undefined && resources.length === 1 ? resources[0] : resources.find((each) => each.name === name);
    if (!target) {
      owner.log.error(
        'descriptor-error',
        `${what} needs the resource ${quote(name ?? '')} of ${shown}, which has ${quoteAll(resources.map((each) => each.name))}.${suggestion(
          name ?? '',
          resources.map((each) => each.name),
        )}`,
        place,
      );
      return undefined;
    }
    if (other.slug) this.#depend(owner, isUrl(reference) ? other.name : reference, '', other);
    return { owner: other, spec: target };
  }

  async #borrow(borrower: Member): Promise<void> {
    const { owner, spec } = borrower;
    const passed = new Set<ResourceSpec>();
    let lender: Member | undefined = borrower;
    while (lender?.spec.borrows) {
      if (passed.has(lender.spec)) {
        owner.log.error(
          'descriptor-error',
          'The "require" leads round in a circle, and no resource in it has data. Give one of them a "path".',
          { resource: spec.name },
        );
        return;
      }
      passed.add(lender.spec);
      const { package: reference, resource } = lender.spec.borrows;
      // Each link of a chain is reported by its own package; here only the first is.
      const asker: Member = lender === borrower ? borrower : { owner: { ...lender.owner, log: owner.log }, spec };
      lender = await this.#resourceIn(reference, resource, asker, 'The required resource');
    }
    if (!lender || lender === borrower) return;
    this.lenders.set(spec, lender);
    const { format, mediatype, isTable, encoding, dialect, dialectUnknown, bytes, hash, schema } = lender.spec;
    // Its foreign keys name tables of the lender's package, and are checked there.
    Object.assign(spec, {
      format,
      mediatype,
      encoding,
      dialect,
      dialectUnknown,
      bytes,
      hash,
      isTable: isTable || spec.schema !== undefined,
    });
    spec.schema ??= schema && { ...schema, foreignKeys: [] };
  }

  async #linkKeys(member: Member): Promise<void> {
    const { owner, spec } = member;
    for (const key of spec.schema?.foreignKeys ?? []) {
      const { package: reference, resource, fields } = key.reference;
      const what = `The foreign key ${quoteAll(key.fields)}`;
      const sibling = resource === undefined ? spec : owner.found?.spec.resources.find(({ name }) => name === resource);
      const target =
        reference === undefined
          ? sibling && { owner, spec: sibling }
          : await this.#resourceIn(reference, resource, member, what);
      if (!target) continue;
      const fault = keyFault(fields, target.spec);
      if (fault) {
        owner.log.error('descriptor-error', `${what} ${fault}`, { resource: spec.name });
        continue;
      }
      once(this.keyTargets, spec, () => []).push({ ...target, key });
      const link = this.linkTo(member) as PageLink;
      const other = target.owner === owner ? link : { ...link, title: `${owner.name} / ${link.title}` };
      once(this.referencedBy, target.spec, () => []).push({ fields, other, otherFields: key.fields });
    }
  }

  #gatherSchemas(): void {
    const namer = new Namer();
    // A schema inside a descriptor has a location that starts with "#", which means nothing outside that package.
    const keyOf = ({ owner, spec }: Member): string =>
      (spec.schemaLocation?.startsWith('#') ? owner.slug : '') + spec.schemaLocation;
    for (const [, users] of Map.groupBy(
      this.#members().filter(({ spec }) => spec.schemaLocation && spec.schema),
      keyOf,
    )) {
      const { schema, schemaLocation = '' } = (users[0] as Member).spec;
      if (users.length < 2 || !schema) continue;
      const name = nameFrom(schemaLocation);
      const slug = namer.take(slugify(name, 'schema'));
      const links = users.map((user) => ({
        ...(this.linkTo(user) as PageLink),
        title: `${user.owner.name} / ${user.spec.name}`,
      }));
      this.schemas.push({ slug, title: schema.title ?? name, schema, users: links });
      for (const { spec } of users) this.sharedSchemas.set(spec, slug);
    }
  }
}
