import { createReadStream, existsSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import type { AstroIntegration } from 'astro';
import { messageOf } from '../../base/errors.ts';
import { decodePath, extensionOf } from '../../base/links.ts';
import type { Log } from '../../base/log.ts';
import { mediatypeOf } from '../../descriptor/files.ts';
import { Renderer } from '../../site/renderer.ts';
import type { CachePlace } from '../../source/cache.ts';
import { modelStore } from '../model-store.ts';
import { withPrepared } from '../prepare.ts';
import type { SiteSettings } from '../settings.ts';
import { summaryLines } from '../summary.ts';
import { DevFiles } from './dev-files.ts';
import { Poll } from './poll.ts';

type Server = Parameters<NonNullable<AstroIntegration['hooks']['astro:server:setup']>>[0]['server'];

const SETTLE_MS = 100;
const TYPES: Record<string, string> = { js: 'text/javascript', css: 'text/css' };

/** Keeps a portal up to date under Astro's dev server, which renders the pages. All other files are served from here. */
export class DevPortal {
  readonly #settings: () => Promise<SiteSettings>;
  readonly #log: Log;
  readonly #report: (line: string) => void;
  #current: { renderer: Renderer; inputs: string[]; polled: string[]; cachePlace: CachePlace } | undefined;
  #files: DevFiles | undefined;
  #poll: Poll | undefined;
  #turn: Promise<void> = Promise.resolve();

  constructor(settings: () => Promise<SiteSettings>, log: Log, report: (line: string) => void) {
    this.#settings = settings;
    this.#log = log;
    this.#report = report;
  }

  get renderer(): Renderer {
    if (!this.#current) throw new Error('The portal has not been read yet.');
    return this.#current.renderer;
  }

  async refresh(): Promise<void> {
    const settings = await this.#settings();
    const prepared = await withPrepared(settings, this.#log, async (each) => {
      this.#files ??= new DevFiles(each.cache.tempPath());
      await this.#files.update(each);
      return each;
    });
    const { portal, cache, inputs } = prepared;
    const catalog = resolve(settings.folder, settings.source);
    this.#current = {
      renderer: new Renderer(portal, modelStore(cache.place), true),
      inputs,
      polled: [...settings.ownFiles, ...inputs.filter((path) => path === catalog || !existsSync(path))],
      cachePlace: cache.place,
    };
    for (const line of [...summaryLines(portal.listings), ...prepared.notes]) this.#report(line);
  }

  async close(): Promise<void> {
    this.#poll?.stop();
    await this.#turn;
    await this.#files?.close();
  }

  /** `mounts` holds the portal's path on the server with and without Astro's base, which Vite may have taken off. */
  attach(server: Server, mounts: string[]): void {
    server.middlewares.use((request, response, next) => {
      const path = decodePath((request.url ?? '').replace(/[?#].*/s, ''));
      const mount = mounts.find((each) => path.startsWith(each));
      if (!mount || !this.#files || path.split(/[/\\]/).includes('..')) return next();
      this.#files.find(path.slice(mount.length)).then((file) => {
        if (!file) return next();
        const extension = extensionOf(file);
        response.setHeader('content-type', TYPES[extension] ?? mediatypeOf(extension) ?? 'application/octet-stream');
        response.setHeader('cache-control', 'no-store');
        createReadStream(file).on('error', next).pipe(response);
      }, next);
    });

    const watch = (): void => {
      server.watcher.add(this.#current?.inputs.filter((path) => existsSync(path)) ?? []);
      this.#poll?.follow(this.#current?.polled ?? []);
    };
    const reload = async (): Promise<void> => {
      this.#poll?.reset();
      await this.refresh();
      watch();
      // Astro's own signal to forget the pages that it knows.
      for (const environment of Object.values(server.environments))
        if (environment.name !== 'client') environment.hot.send('astro:content-changed', {});
      server.environments.client.hot.send({ type: 'full-reload' });
    };
    let timer: NodeJS.Timeout;
    const reloadSoon = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        this.#turn = this.#turn
          .then(reload)
          .catch((error: unknown) => this.#log.warn(`${messageOf(error)} The last good portal is still served.`));
      }, SETTLE_MS);
    };
    server.watcher.on('all', (_event, path) => {
      const isWithin = (folder: string): boolean =>
        path === folder || (path.startsWith(folder + sep) && !/(?:^|[/\\])\./.test(relative(folder, path)));
      if (this.#current?.inputs.some(isWithin) && !path.startsWith(this.#current.cachePlace.folder)) reloadSoon();
    });
    this.#poll = new Poll(reloadSoon);
    watch();
  }
}
