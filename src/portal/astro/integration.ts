import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { AstroIntegration } from 'astro';
import { UsageError } from '../../base/errors.ts';
import { type Log, printable } from '../../base/log.ts';
import { type CheckedOptions, checkOptions } from '../../options/check.ts';
import { type IntegrationOptions, SITE_OPTIONS } from '../../options/table.ts';
import { Renderer } from '../../site/renderer.ts';
import { pageFile } from '../../site/routes.ts';
import { reportToActions } from '../github-actions.ts';
import { hostWarnings } from '../host-limits.ts';
import { modelStore } from '../model-store.ts';
import { type Prepared, prepare } from '../prepare.ts';
import { SiteParts } from '../publish/parts.ts';
import { Publisher } from '../publish/publisher.ts';
import { type SiteSettings, siteSettingsOf } from '../settings.ts';
import { hasFailures, statusCounts, summaryLines } from '../summary.ts';
import { addPages } from './add-pages.ts';
import { DevPortal } from './dev-server.ts';
import { AstroOutput } from './output-folder.ts';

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
  let context: Host & { options: CheckedOptions; mounts: string[] };
  let prepared: Prepared;
  let renderer: Renderer;
  let output: AstroOutput;
  let isClearedByUs = false;
  let dev: DevPortal | undefined;
  let portalFolder: string;
  const settings = async (): Promise<SiteSettings> => ({
    ...(await siteSettingsOf(context.options, context.folder, context.log, !host)),
    portalFolder,
    isPreview: dev !== undefined,
  });
  const pageFiles = (): string[] => renderer.routes.map(pageFile);

  return {
    name: 'datashelf',
    hooks: {
      async 'astro:config:setup'(setup) {
        const { config, command, logger, updateConfig } = setup;
        assertAstroVersion(config.root);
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
        output = new AstroOutput(options.out ?? fileURLToPath(config.outDir), prefix, context.log);
        portalFolder = join(options.out ?? fileURLToPath(config.outDir), prefix);
        // Astro's own folder is Astro's to empty, until a portal has been built in it.
        isClearedByUs = options.out !== undefined || output.holdsPortal;
        if (isClearedByUs) updateConfig({ vite: { build: { emptyOutDir: false } } });
        if (command === 'dev') dev = new DevPortal(settings, context.log, context.report);
        await dev?.refresh();
        addPages(setup, (await settings()).options, async () => dev?.renderer ?? renderer);
      },
      'astro:server:setup': ({ server }) => dev?.attach(server, context.mounts),
      'astro:server:done': () => dev?.close(),
      // The catalog is read first, so that a bad catalog leaves the last site in place.
      async 'astro:build:start'() {
        prepared = await prepare(await settings(), context.log, 'read');
        renderer = new Renderer(prepared.portal, modelStore(prepared.cache.place));
        if (isClearedByUs) output.clear(pageFiles());
      },
      async 'astro:build:done'() {
        const { options, log, report } = context;
        const { listings } = prepared.portal;
        let notes: string[] = [];
        const files = await output.add(pageFiles(), async (folder) => {
          notes = await new Publisher(prepared, new SiteParts(folder)).writeAll();
        });
        prepared.settleHistory();
        prepared.cache.prune(options.cacheDays);
        for (const warning of hostWarnings(files)) log.warn(warning);
        for (const line of [...summaryLines(listings), ...prepared.notes, ...notes]) report(line);
        reportToActions(listings, process.stdout, prepared.cache.place, prepared.news);
        if (options.strict && hasFailures(listings))
          throw new UsageError(`${statusCounts(listings)}. With "strict", that fails the build.`);
      },
    },
  };
}

/** On Node 20, npm installs Astro 6, which fails on our components with a syntax error that names no cause. */
function assertAstroVersion(root: URL): void {
  const own = createRequire(import.meta.url);
  const { version } = own(own.resolve('astro/package.json', { paths: [fileURLToPath(root), import.meta.dirname] }));
  if (Number.parseInt(version, 10) >= 7) return;
  throw new UsageError(
    `The datashelf integration needs Astro 7, and this site has ${version}. On Node 22.23.4 or later, run "npm install astro@7". The datashelf command needs neither.`,
  );
}
