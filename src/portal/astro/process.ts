import { join } from 'node:path';
import { build } from 'astro';
import { messageOf } from '../../base/errors.ts';
import { Renderer } from '../../site/renderer.ts';
import { modelStore } from '../model-store.ts';
import { addPages } from './add-pages.ts';
import { emptyProject } from './empty-project.ts';
import type { RenderOrder, RenderReply } from './start-process.ts';

// Astro writes under the current folder and changes the environment, so it gets a process of its own.
// That also lets it start up, and then render, while the parent does the rest.

process.on('disconnect', () => process.exit(1));
// The parent may have been killed while Astro was loading.
if (!process.connected) process.exit(1);
const reply = (message: RenderReply): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));
const renderer = new Promise<Renderer>((resolve) => {
  process.once('message', ({ portal, cachePlace }: RenderOrder) => {
    let done = 0;
    const made = new Renderer(portal, modelStore(cachePlace));
    made.onPage = () => {
      if (++done % 100 === 0) void reply({ done, total: made.routes.length });
    };
    resolve(made);
  });
});

try {
  await build({
    ...emptyProject(process.cwd()),
    outDir: join(process.cwd(), 'site'),
    integrations: [
      {
        name: 'datashelf',
        hooks: {
          'astro:config:setup': (setup) => addPages(setup, JSON.parse(process.argv[2] ?? '{}'), () => renderer),
        },
      },
    ],
  });
  process.exit(0);
} catch (error) {
  if (process.env.DATASHELF_DEBUG) console.error(error);
  await reply({ failure: messageOf(error) });
  process.exit(1);
}
