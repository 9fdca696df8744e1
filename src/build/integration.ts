import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { AstroIntegration } from 'astro';
import { UsageError } from '../base/errors.ts';
import { type Log, printable } from '../base/log.ts';
import { type Checked, checkOptions } from '../options/check.ts';
import { type IntegrationOptions, SITE_OPTIONS } from '../options/table.ts';
import { Renderer } from '../site/renderer.ts';
import { reportToActions } from './actions.ts';
import { DevPortal } from './dev-server.ts';
import { hostWarnings } from './host-limits.ts';
import { addPages } from './pages-integration.ts';
import { type Prepared, prepare } from './prepare.ts';
import { publish } from './publish.ts';
import { filesUnder } from './reuse.ts';
import { type SiteSettings, settle } from './settings.ts';
import { writeMarker } from './stage.ts';
import { modelStore } from './store.ts';
import { hasFailures, statusCounts, summaryLines } from './summary.ts';

const ALLOWED = ['prefix', ...SITE_OPTIONS] as const;

/** Where the integration's words go, and where its relative paths start, when Astro's are not the right ones. */
export interface Host {
  folder: string;
  log: Log;
  report(line: string): void;
}

/** Adds a data portal to an Astro site. */
export function datashelf(options: IntegrationOptions = {}): AstroIntegration {
  return integrationFor(options);
}

export function integrationFor(given: unknown, host?: Host): AstroIntegration {
  // At once, so that the error points at the call in the config.
  checkOptions(given, ALLOWED, { label: (name) => `The datashelf option "${name}"` });
  let context: Host & { options: Checked; mounts: string[] };
  let prepared: Prepared;
  let renderer: Renderer;
  let dev: DevPortal | undefined;
  const settings = (): Promise<SiteSettings> => settle(context.options, context.folder, context.log);

  return {
    name: 'datashelf',
    hooks: {
      async 'astro:config:setup'(setup) {
        const { config, command, logger, updateConfig } = setup;
        const log = { warn: (message: string) => logger.warn(printable(message)), progress() {} };
        const { folder, ...rest } = host ?? {
          folder: fileURLToPath(config.root),
          log,
          report: (line: string) => logger.info(printable(line)),
        };
        const options = checkOptions(given, ALLOWED, { folder });
        const prefix = options.prefix ? `${options.prefix}/` : '';
        const base = config.base.replace(/^\/?/, '/').replace(/\/?$/, '/');
        const root =
          options.site ?? (config.site && new URL(base === '/' ? '.' : base, config.site.replace(/\/?$/, '/')).href);
        context = {
          ...rest,
          folder,
          options: { ...options, ...(root && { site: root + prefix }) },
          mounts: [base + prefix, `/${prefix}`],
        };
        if (options.out) updateConfig({ outDir: pathToFileURL(`${options.out}/`) });
        if (command === 'dev') dev = new DevPortal(settings, context.log, context.report);
        await dev?.refresh();
        addPages(setup, (await settings()).options, async () => dev?.renderer ?? renderer);
      },
      'astro:server:setup': ({ server }) => dev?.attach(server, context.mounts),
      'astro:server:done': () => dev?.close(),
      // Before Astro empties its output folder, so that a bad catalog leaves the last site in place.
      async 'astro:build:start'() {
        prepared = await prepare(await settings(), context.log);
        renderer = new Renderer(prepared.portal, modelStore(prepared.cache.folder), new Set(), false);
      },
      async 'astro:build:done'({ dir }) {
        const { options, log, report } = context;
        const { listings } = prepared.portal;
        const out = join(fileURLToPath(dir), options.prefix ?? '');
        const before = existsSync(out) ? readdirSync(out) : [];
        const notes = await publish(prepared, out);
        const pages = renderer.routes.map(({ path }) =>
          path === '404' ? '404.html' : path.split('/')[0] || 'index.html',
        );
        writeMarker(out, [...pages, ...readdirSync(out).filter((name) => !before.includes(name))]);
        prepared.cache.prune(options.cacheDays);
        for (const warning of hostWarnings(filesUnder(fileURLToPath(dir), ''))) log.warn(warning);
        for (const line of [...summaryLines(listings), ...prepared.notes, ...notes]) report(line);
        reportToActions(listings, process.stdout);
        if (options.strict && hasFailures(listings))
          throw new UsageError(`${statusCounts(listings)}. With "strict", that fails the build.`);
      },
    },
  };
}
