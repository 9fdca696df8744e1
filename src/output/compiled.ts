import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { codeOf } from '../base/errors.ts';
import { DEPENDENCIES, digest, fingerprint, productFile } from '../base/product.ts';

// What is compiled from the product alone is kept with the product. A build's cache is no place for code that we run:
// caches are shared and copied.
const STORE = productFile('../node_modules/.cache/datashelf/compiled');
const STALE_AFTER_MS = 86_400_000;

let ownFolder: string | undefined;
let spareFolder: string | undefined;

/** The path of a file that depends only on the product and its libraries. `compile` runs if no earlier build left it. */
export async function compiledFile(name: string, compile: () => Promise<string> | string): Promise<string> {
  ownFolder ??= join(STORE, digest(fingerprint(), DEPENDENCIES.map(installedVersion)));
  const kept = [ownFolder, spareFolder].flatMap((folder) => (folder ? join(folder, name) : [])).find(existsSync);
  if (kept) return kept;
  const text = await compile();
  try {
    if (!existsSync(ownFolder)) removeStale();
    return save(join(ownFolder, name), text);
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    // The product is installed where this user may not write.
    spareFolder ??= folderForThisRun();
    return save(join(spareFolder, name), text);
  }
}

function installedVersion(name: string): string | undefined {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const manifest = folders.map((folder) => join(folder, name, 'package.json')).find(existsSync);
  return manifest && JSON.parse(readFileSync(manifest, 'utf8')).version;
}

/** The file appears whole or not at all, since another build may be looking for it. */
function save(file: string, text: string): string {
  const temp = `${file}.${randomUUID()}`;
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(temp, text);
    renameSync(temp, file);
  } finally {
    rmSync(temp, { force: true });
  }
  return file;
}

function removeStale(): void {
  for (const name of existsSync(STORE) ? readdirSync(STORE) : []) {
    const folder = join(STORE, name);
    if (Date.now() - statSync(folder).mtimeMs > STALE_AFTER_MS) rmSync(folder, { recursive: true, force: true });
  }
}

function folderForThisRun(): string {
  const folder = mkdtempSync(join(tmpdir(), 'datashelf-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
