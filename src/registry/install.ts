import { hash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../base/errors.ts';
import { compact, isObject, tryJson } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { digest } from '../base/product.ts';
import { quote } from '../base/text.ts';
import { moduleFolder, requirementsIn } from '../catalog/identity.ts';
import type { RegistryEntry } from '../model/registry.ts';
import type { CheckedOptions } from '../options/check.ts';
import { namesIn, type Registry, requirementFor } from './client.ts';
import { type Bundle, linked, withData } from './download.ts';
import { descriptorsIn, type Edit, editDescriptor } from './project.ts';
import { label, resolveAll } from './resolve.ts';
import { DESCRIPTOR_FILE, descriptorText, save } from './save.ts';

const RECEIPT_FILE = '.datashelf-install.json';

/** Says what was installed in a folder. This is a stored format. */
interface Receipt {
  formatVersion: 1;
  name: string;
  version?: string;
  /** A digest of the registry's descriptor. */
  release: string;
  /** The SHA-256 of the descriptor as it was saved, which shows if it has been edited. */
  saved: string;
  files: string[];
}

export interface Installed {
  name: string;
  version?: string;
  folder: string;
  /** Its data files are in the folder. */
  data: boolean;
  /** False if it was there already. */
  changed: boolean;
}

function receiptIn(folder: string): Receipt | undefined {
  const receipt = existsSync(join(folder, RECEIPT_FILE))
    ? tryJson(readFileSync(join(folder, RECEIPT_FILE), 'utf8'))
    : undefined;
  return isObject(receipt) && Array.isArray(receipt.files) ? (receipt as unknown as Receipt) : undefined;
}

/** Installs packages and their dependencies side by side in data_modules. All is downloaded before anything is saved. */
export async function installFrom(
  registry: Registry,
  names: string[],
  options: CheckedOptions,
  log: Log,
): Promise<Installed[]> {
  const own = await descriptorsIn(registry.folder);
  const project = own.find(({ value }) => value.dataDependencies !== undefined) ?? own[0];
  if (names.length === 0 && project?.value.dataDependencies === undefined) {
    throw new UsageError(
      'There is nothing to install. Name a package, or list some under "dataDependencies" in the datapackage.json or package.json here.',
    );
  }
  const declared = names.length > 0 ? [] : requirementsIn(project?.value.dataDependencies);
  const { index, find } = await registry.lookUp([
    ...names.flatMap(namesIn),
    ...declared.flat().map(({ name }) => name),
  ]);
  const wanted = [...names.map((name) => [requirementFor(name, index)]), ...declared];
  const folderOf = (entry: RegistryEntry): string => join(registry.folder, 'data_modules', moduleFolder(entry.name));
  const { packages, cycles } = resolveAll(wanted, index, (entry) =>
    options.force ? undefined : receiptIn(folderOf(entry))?.version,
  );
  for (const cycle of cycles) log.warn(`The dependencies form a cycle: ${cycle}. Each package is installed once.`);
  for (const [first, second] of Map.groupBy(packages, (entry) => folderOf(entry).toLowerCase()).values()) {
    if (first && second)
      throw new UsageError(
        `${quote(index.shortName(first))} and ${quote(index.shortName(second))} would both go in ${folderOf(first)}, so nothing was installed. Use "datashelf clone" with --out to save each in a folder of its own.`,
      );
  }

  const plans: { entry: RegistryEntry; data: boolean; fresh?: { bundle: Bundle; release: string } }[] = [];
  for (const entry of packages) {
    const release = await registry.release(entry);
    // A folder's files have no URL that another tool could follow.
    const data = !!options.data || !isUrl(release.scope.base);
    const state = options.force ? 'absent' : stateOf(folderOf(entry), entry, digest(release.descriptor));
    if (state === 'whole' || (state === 'linked' && !data)) plans.push({ entry, data: state === 'whole' });
    else
      plans.push({
        entry,
        data,
        fresh: {
          bundle: await (data ? withData(release, registry.sources) : linked(release)),
          release: digest(release.descriptor),
        },
      });
    log.progress('Downloading', plans.length, packages.length);
  }
  for (const { entry, fresh } of plans) {
    if (!fresh) continue;
    const { bundle, release } = fresh;
    const receipt: Receipt = {
      formatVersion: 1,
      name: entry.name,
      version: entry.version,
      release,
      saved: hash('sha256', descriptorText(bundle)),
      files: [...bundle.files.keys()],
    };
    save(bundle, folderOf(entry), {
      over: options.force ? 'replace' : 'merge',
      texts: { [RECEIPT_FILE]: `${JSON.stringify(receipt, null, 2)}\n` },
    });
  }
  if (options.save && names.length > 0) {
    const versionOf = (name: string): string | undefined =>
      packages.find((entry) => index.versionsOf(find(name)).includes(entry))?.version;
    const edits = names.map((typed): Edit => {
      const { name, range } = requirementFor(typed, index);
      return [['dataDependencies', name], range || (versionOf(typed) ?? '')];
    });
    await editDescriptor(project?.file ?? join(registry.folder, DESCRIPTOR_FILE), edits);
  }
  return plans.map(({ entry, data, fresh }) =>
    compact({ name: entry.name, version: entry.version, folder: folderOf(entry), data, changed: !!fresh }),
  );
}

/** What a folder holds of a release. Anything else in its place is the user's, and stops the install. */
function stateOf(folder: string, entry: RegistryEntry, release: string): 'absent' | 'linked' | 'whole' {
  if (!existsSync(folder)) return 'absent';
  const receipt = receiptIn(folder);
  const file = join(folder, DESCRIPTOR_FILE);
  const isIntact =
    existsSync(file) &&
    hash('sha256', readFileSync(file)) === receipt?.saved &&
    receipt.files.every((path) => existsSync(join(folder, path)));
  if (receipt?.release === release && isIntact) return receipt.files.length > 0 ? 'whole' : 'linked';
  const holds = !receipt
    ? 'something that datashelf did not install'
    : !isIntact
      ? 'a package that has been edited'
      : receipt.version === entry.version
        ? 'an earlier state of it'
        : `version ${receipt.version ?? 'unknown'}`;
  throw new UsageError(
    `${label(entry)} goes in ${folder}, which holds ${holds}. Nothing was installed. Add --force to replace it.`,
  );
}
