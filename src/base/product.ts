import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const CODE_ROOT = join(import.meta.dirname, '..');
const MANIFEST = readFileSync(join(CODE_ROOT, '../package.json'), 'utf8');

export const VERSION: string = JSON.parse(MANIFEST).version;
export const DEPENDENCIES: string[] = Object.keys(JSON.parse(MANIFEST).dependencies);

/** A file of the product. Modules are TypeScript in a checkout and JavaScript once installed. */
export function productFile(path: string): string {
  return join(CODE_ROOT, path.replace(/\.ts$/, extname(import.meta.filename)));
}

let known: string | undefined;

/** Changes with the product's version or code, so that nothing which other code worked out is reused. */
export function fingerprint(): string {
  known ??= digest(
    MANIFEST,
    readdirSync(CODE_ROOT, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(?:[jt]s|astro|css|svg)$/.test(name))
      .sort()
      .map((name) => hash('sha1', readFileSync(join(CODE_ROOT, name)))),
  );
  return known;
}

/** A key that stands for these JSON values. */
export function digest(...values: unknown[]): string {
  return hash('sha256', JSON.stringify(values)).slice(0, 40);
}

/** The time now, or the one that `SOURCE_DATE_EPOCH` fixes. */
export function now(): Date {
  const fixed = process.env.SOURCE_DATE_EPOCH;
  return fixed && /^\d{1,11}$/.test(fixed) ? new Date(Number(fixed) * 1000) : new Date();
}
