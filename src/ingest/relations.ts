import { dirname, join } from 'node:path';
import { once } from '../base/concurrency.ts';
import { asPackageFault, attempt, ReadError } from '../base/errors.ts';
import { compact } from '../base/json.ts';
import { hasScheme, isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote, quoteAll, suggestion } from '../base/text.ts';
import { locationOf, placeOf } from '../catalog/identifier.ts';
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
import type { Dependency, KeyLink } from '../model/package.ts';
import type { ForeignKey } from '../model/schema.ts';
import { statOf } from '../source/disk.ts';
import { pathProblem } from '../source/paths.ts';
import { documentsOf, type LoadedPackage } from './load-package.ts';
import { linkTo, type PackageResource } from './package-resource.ts';
import { type SharedSchemas, sharedSchemasOf } from './shared-schemas.ts';

/** Reads a package that the catalog does not list. It gets no page. */
export type OpenOutside = (location: string, from: LoadedPackage, isInstalled?: boolean) => Promise<LoadedPackage>;

/** What makes two packages bear on each other if both have it. */
function marksOf(each: LoadedPackage): string[] {
  return [...documentsOf(each), ...(each.id ? [plainId(each.id)] : [])];
}

function guarded(owner: LoadedPackage, work: Promise<void>): Promise<void> {
  return work.catch((error) => owner.log.unread(asPackageFault(error)));
}

/** What packages know of one another: versions, dependencies, borrowed resources, foreign keys and shared schemas. */
export class Relations {
  readonly index: PackageIndex<LoadedPackage>;
  readonly dependencies = new Map<LoadedPackage, Dependency[]>();
  readonly usedBy = new Map<LoadedPackage, Set<LoadedPackage>>();
  /** The resource that holds a borrower's data. */
  readonly lenders = new Map<ResourceSpec, PackageResource>();
  readonly keyTargets = new Map<ResourceSpec, (PackageResource & { key: ForeignKey })[]>();
  readonly referencedBy = new Map<ResourceSpec, KeyLink[]>();
  sharedSchemas: SharedSchemas = { list: [], slugs: new Map() };
  readonly #packages: LoadedPackage[];
  readonly #byLocation = new Map<string, LoadedPackage>();
  /** How many packages have each id and each document. */
  readonly #holders = new Map<string, number>();
  /** Those that name another package, or are named by one. */
  readonly #linked = new Set<LoadedPackage>();
  readonly #rereads = new Map<LoadedPackage, Promise<void>>();
  readonly #openOutside: OpenOutside;

  constructor(packages: LoadedPackage[], openOutside: OpenOutside) {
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
    for (const member of this.#resources()) await guarded(member.owner, this.#borrow(member));
    // Packages outside the catalog are fetched all at once; the links are then made, and faults met, in catalog order.
    await Promise.allSettled(
      this.#resources().flatMap(
        ({ owner, spec }) =>
          spec.schema?.foreignKeys.map(({ reference }) => reference.package && this.#find(reference.package, owner)) ??
          [],
      ),
    );
    for (const member of this.#resources()) await guarded(member.owner, this.#linkKeys(member));
    this.sharedSchemas = sharedSchemasOf(this.#resources());
    return this;
  }

  /** Nothing in its model comes from another package, but for its slug and the name to install it by. */
  standsAlone(each: LoadedPackage): boolean {
    const sharesSchema = each.found?.spec.resources.some((spec) => this.sharedSchemas.slugs.has(spec));
    const sharesMark = marksOf(each).some((mark) => this.#holders.get(mark) !== 1);
    return !sharesSchema && !sharesMark && !this.#linked.has(each) && this.index.versionsOf(each).length === 1;
  }

  #isAsRemembered(each: LoadedPackage): boolean {
    if (!each.unread) return true;
    const { identity, installName } = each.unread.remembered;
    return this.standsAlone(each) && each.slug === identity.slug && this.installName(each) === installName;
  }

  /** Fills in a package that was left unread. */
  #read(each: LoadedPackage): Promise<void> {
    return once(this.#rereads, each, async () => {
      if (each.unread) Object.assign(each, await each.unread.reread(), { slug: each.slug, unread: undefined });
    });
  }

  async #link(from: LoadedPackage, to: LoadedPackage | string): Promise<LoadedPackage | string> {
    this.#linked.add(from);
    if (typeof to === 'string') return to;
    this.#linked.add(to);
    await this.#read(to);
    return to;
  }

  /** The version that takes this one's place in lists: the newest that could be read, if it is known to be newer. */
  newerThan(each: LoadedPackage): LoadedPackage | undefined {
    const versions = this.index.versionsOf(each);
    const newest = versions.find(({ found }) => found) ?? versions[0];
    return newest && (isNewer(newest, each) || (newest.found && !each.found)) ? newest : undefined;
  }

  /** What to call a package so that the registry gives exactly this version of it. */
  installName(each: LoadedPackage): string {
    const name = this.index.shortName(each);
    const candidates = [name, `${name}@${each.version}`];
    return candidates.find((candidate) => this.index.resolve(parseName(candidate)) === each) ?? `packages/${each.slug}`;
  }

  #resources(): PackageResource[] {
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

  async #resolveDependencies(owner: LoadedPackage): Promise<void> {
    for (const alternatives of requirementsIn(owner.found?.spec.descriptor.dataDependencies)) {
      const tries = await Promise.all(
        alternatives.map(async (each) => ({
          ...each,
          provider: await this.#link(owner, await this.#meet(each, owner)),
        })),
      );
      const chosen = tries.find(({ provider }) => typeof provider !== 'string') ?? tries[0];
      if (!chosen) continue;
      const { name, range, preferred, provider } = chosen;
      if (typeof provider === 'string')
        owner.log.warn('dependency-missing', `The dependency ${quote(name)} is not in the catalog. ${provider}`);
      this.#depend(owner, name, preferred ?? range, typeof provider === 'string' ? undefined : provider);
    }
  }

  #depend(owner: LoadedPackage, name: string, range: string, provider: LoadedPackage | undefined): void {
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
  async #meet(requirement: Requirement, from: LoadedPackage): Promise<LoadedPackage | string> {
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
  async #find(reference: string, from: LoadedPackage): Promise<LoadedPackage | string> {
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
    { owner, spec }: PackageResource,
    what: string,
  ): Promise<PackageResource | undefined> {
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

  async #borrow(borrower: PackageResource): Promise<void> {
    const { owner, spec } = borrower;
    const passed = new Set<ResourceSpec>();
    let lender: PackageResource | undefined = borrower;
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
      const asker: PackageResource =
        lender === borrower ? borrower : { owner: { ...lender.owner, log: owner.log }, spec };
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

  async #linkKeys(member: PackageResource): Promise<void> {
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
      const other = linkTo(member, target.owner);
      once(this.referencedBy, target.spec, () => []).push({ fields, other, otherFields: key.fields });
    }
  }
}
