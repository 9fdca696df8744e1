import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { codeOf, UsageError } from '../base/errors.ts';
import { isObject, stringsOf, tryJson } from '../base/json.ts';
import { SITE_MARKER } from '../catalog/folder.ts';

/** Marks a folder as a site of ours, and lists what we put in it. This is a stored format. */
export function writeMarker(folder: string, entries: string[]): void {
  writeFileSync(
    join(folder, SITE_MARKER),
    `${JSON.stringify({ version: 1, entries: [...new Set([...entries, SITE_MARKER])].sort() })}\n`,
  );
}

/** What is in a site that we did not put there, such as a CNAME file or a .git folder. */
function foreignIn(site: string): string[] {
  const marker = existsSync(join(site, SITE_MARKER))
    ? tryJson(readFileSync(join(site, SITE_MARKER), 'utf8'))
    : undefined;
  const ours = stringsOf(isObject(marker) ? marker.entries : []);
  return readdirSync(site).filter((name) => !ours.includes(name));
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** A folder beside the site in which its successor is built, so that a failed or killed build leaves it whole. */
export class Stage {
  /** The site's own folder, links resolved. */
  readonly out: string;
  readonly work: string;
  readonly site: string;
  readonly #prefix: string;

  /** `inputs` are folders that the build needs, and so cannot be inside what it replaces. */
  constructor(out: string, inputs: string[]) {
    this.out = existsSync(out) ? realpathSync(out) : out;
    this.#prefix = `.${basename(this.out)}.datashelf-`;
    mkdirSync(dirname(this.out), { recursive: true });
    this.#clearKilled();
    this.#assertOurs();
    const inside = inputs.find((input) => !relative(out, input).startsWith('..') && relative(out, input) !== input);
    if (inside)
      throw new UsageError(`The output folder ${out} holds ${inside}, which the build needs. Name another with --out.`);
    this.work = realpathSync(mkdtempSync(join(dirname(this.out), `${this.#prefix}${process.pid}-`)));
    this.site = join(this.work, 'site');
    mkdirSync(this.site);
  }

  /** Puts the new site in the old one's place. */
  commit(): void {
    // Another build may be doing the same, so either rename can lose the race.
    for (let tries = 0; ; tries++) {
      try {
        this.#assertOurs();
        if (existsSync(this.out)) renameSync(this.out, join(this.work, `old-${tries}`));
        renameSync(this.site, this.out);
        return;
      } catch (error) {
        if (tries > 5 || !['ENOENT', 'ENOTEMPTY', 'EEXIST'].includes(codeOf(error) ?? '')) throw error;
      }
    }
  }

  dispose(): void {
    this.#clear(this.work);
    // Again, since a killed build's Astro may have gone on writing for a moment.
    this.#clearKilled();
  }

  #clearKilled(): void {
    for (const name of readdirSync(dirname(this.out))) {
      if (name.startsWith(this.#prefix) && !isAlive(Number.parseInt(name.slice(this.#prefix.length), 10)))
        this.#clear(join(dirname(this.out), name));
    }
  }

  /** Removes a work folder, ours or a killed build's, after rescuing from it what belongs in the site. */
  #clear(work: string): void {
    const olds = existsSync(work) ? readdirSync(work).filter((name) => name.startsWith('old-')) : [];
    for (const old of olds.map((name) => join(work, name))) {
      if (!existsSync(this.out)) renameSync(old, this.out);
      else
        for (const name of foreignIn(old))
          if (!existsSync(join(this.out, name))) renameSync(join(old, name), join(this.out, name));
    }
    rmSync(work, { recursive: true, force: true, maxRetries: 5 });
  }

  #assertOurs(): void {
    const stats = statSync(this.out, { throwIfNoEntry: false });
    if (
      !stats ||
      (stats.isDirectory() &&
        readdirSync(this.out).every((name, _, names) => names.includes(SITE_MARKER) || name === '.DS_Store'))
    )
      return;
    throw new UsageError(
      `${this.out} is ${stats.isDirectory() ? 'not empty, and' : 'a file, and'} not a site that datashelf made, so it was left alone. Name another folder with --out, or remove it yourself.`,
    );
  }
}
