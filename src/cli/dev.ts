import { rmSync } from 'node:fs';
import { dev } from 'astro';
import { cachePlaceOf } from '../options/check.ts';
import { emptyProject } from '../portal/astro/empty-project.ts';
import { integrationFor } from '../portal/astro/integration.ts';
import { Cache } from '../source/cache.ts';
import { print, type Run } from './command.ts';

export const run: Run = async ([source], { port = 4321, ...options }, log) => {
  const root = new Cache(cachePlaceOf(options)).open().tempPath();
  try {
    const integration = integrationFor({ ...options, source }, { folder: process.cwd(), log, report: print });
    const server = await dev({
      ...emptyProject(root),
      server: { port, host: '127.0.0.1' },
      integrations: [integration],
    });
    print(`Serving at http://127.0.0.1:${server.address.port}/ and following changes. Press Ctrl+C to stop.`);
    await new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
    await server.stop();
    return 0;
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
};
