import { UsageError } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import {
  choose,
  isUnresolved,
  type PackageIndex,
  type Requirement,
  requirementsIn,
  satisfies,
  versionsText,
} from '../catalog/identity.ts';
import type { RegistryEntry } from '../model/registry.ts';

/** Trying versions against one another can take exponential time. */
const MOST_STEPS = 20_000;

interface Need {
  alternatives: Requirement[];
  /** The packages that lead to it. Empty for one that the user asked for. */
  chain: RegistryEntry[];
}

interface Pick {
  entry: RegistryEntry;
  reason: string;
}

export interface Resolution {
  /** What was asked for, in order, and then the dependencies. */
  packages: RegistryEntry[];
  cycles: string[];
}

export function label({ name, version }: RegistryEntry): string {
  return version ? `${name}@${version}` : name;
}

/** Picks one version of each package so that every requirement holds. `installed` gives a version to stay with. */
export function resolveAll(
  wanted: Requirement[][],
  index: PackageIndex<RegistryEntry>,
  installed: (entry: RegistryEntry) => string | undefined,
): Resolution {
  let problem: string | undefined;
  let steps = 0;

  const familyOf = (name: string, asker: RegistryEntry | undefined): ReturnType<typeof index.named> => {
    const found = index.named(name);
    const sameOwner =
      isUnresolved(found) && found.problem === 'ambiguous' && asker?.owner
        ? index.named(`${asker.owner}/${name}`)
        : found;
    return isUnresolved(sameOwner) ? found : sameOwner;
  };

  /** The version to try first: the one that is installed, or else the best. */
  const next = (versions: RegistryEntry[], requirement: Requirement): RegistryEntry | undefined => {
    const preferred = (versions[0] && installed(versions[0])) ?? requirement.preferred;
    return choose(versions, [{ ...requirement, preferred }]);
  };

  const solve = (
    [need, ...rest]: Need[],
    picks: Map<RegistryEntry[], Pick>,
    cycles: string[],
  ): Resolution | undefined => {
    if (!need) return { packages: [...picks.values()].map(({ entry }) => entry), cycles };
    if (++steps > MOST_STEPS) return undefined;
    const asker = need.chain.at(-1);
    for (const requirement of need.alternatives) {
      const reason = `${asker ? label(asker) : 'the project'} needs ${requirement.name}${requirement.range && ` ${requirement.range}`}`;
      const family = familyOf(requirement.name, asker);
      if (isUnresolved(family)) {
        problem ??= `${family.message}${asker ? ` It is a dependency of ${label(asker)}.` : ''}`;
        continue;
      }
      const [newest] = family;
      const key = newest ? index.versionsOf(newest) : family;
      const picked = picks.get(key);
      if (picked) {
        const loop = need.chain.includes(picked.entry)
          ? [[...need.chain.slice(need.chain.indexOf(picked.entry)), picked.entry].map(label).join(' → ')]
          : [];
        const solved = satisfies(picked.entry, requirement) ? solve(rest, picks, [...cycles, ...loop]) : undefined;
        if (solved) return solved;
        problem ??= `Version conflict: ${picked.reason}, but ${reason}. No version of ${quote(picked.entry.name)} suits both; loosen one of the two.`;
        continue;
      }
      let left = family.filter((entry) => satisfies(entry, requirement));
      if (left.length === 0)
        problem ??= `No version of ${quote(requirement.name)} matches: ${reason}. There is: ${versionsText(family)}.`;
      for (let entry = next(left, requirement); entry; entry = next(left, requirement)) {
        const needs = requirementsIn(entry.dataDependencies).map((alternatives) => ({
          alternatives,
          chain: [...need.chain, entry],
        }));
        const solved = solve([...rest, ...needs], new Map(picks).set(key, { entry, reason }), cycles);
        if (solved) return solved;
        left = left.filter((other) => other !== entry);
      }
    }
    return undefined;
  };

  const resolution = solve(
    wanted.map((alternatives) => ({ alternatives, chain: [] })),
    new Map(),
    [],
  );
  if (!resolution) throw new UsageError(`${problem ?? 'The versions could not be reconciled.'} Nothing was installed.`);
  return resolution;
}
