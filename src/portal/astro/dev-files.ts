import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../../source/disk.ts';
import type { Prepared } from '../prepare.ts';
import { type Part, SiteParts } from '../publish/parts.ts';
import { Publisher } from '../publish/publisher.ts';

/** The search index and the exports. No page needs them to show, so they are written only when one is asked for. */
const CATALOG_FILE = /^(?:_search\/|pagefind\/|[^/]+\.(?:csv|json|jsonld|xml|txt)$)/;

/** The files of a portal under the dev server, in a folder that is brought up to date where it stands. */
export class DevFiles {
  readonly #folder: string;
  /** Every part that is in the folder, though it may be of an earlier state of the portal. */
  #parts: Record<string, Part> = {};
  #site: SiteParts | undefined;
  #writeForCatalog: (() => Promise<void>) | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(folder: string) {
    this.#folder = folder;
  }

  update(prepared: Prepared): Promise<void> {
    return this.#inTurn(async () => {
      const site = new SiteParts(this.#folder, { folder: this.#folder, parts: { ...this.#parts } });
      const publisher = new Publisher(prepared, site);
      await this.#write(site, () => publisher.writeForPages());
      this.#site = site;
      this.#writeForCatalog = () => this.#write(site, () => publisher.writeForCatalog());
    });
  }

  /** The file at a path of the portal, if it has one. */
  find(path: string): Promise<string | undefined> {
    return this.#inTurn(async () => {
      if (CATALOG_FILE.test(path)) {
        await this.#writeForCatalog?.();
        this.#writeForCatalog = undefined;
      }
      const file = join(this.#folder, path);
      const isCurrent = statOf(file)?.isFile() && this.#site?.files.some(([own]) => own === path);
      return isCurrent ? file : undefined;
    });
  }

  close(): Promise<void> {
    return this.#inTurn(async () => rmSync(this.#folder, { recursive: true, force: true }));
  }

  async #write(site: SiteParts, write: () => Promise<void>): Promise<void> {
    try {
      await write();
      Object.assign(this.#parts, site.parts);
    } catch (error) {
      // There is no telling which parts are still whole.
      this.#parts = {};
      throw error;
    }
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = Promise.allSettled([result]);
    return result;
  }
}
