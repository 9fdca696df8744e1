import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };

/** Serves a folder from several loopback addresses, each answering after a delay. */
export async function serveSlowly(folder: string, hosts: number, delay: number) {
  const traffic = { bodies: 0 };
  const servers = Array.from({ length: hosts }, () =>
    createServer((request, response) => {
      setTimeout(() => {
        const file = join(folder, request.url?.split('?')[0] ?? '');
        const stats = statSync(file, { throwIfNoEntry: false });
        const etag = `"${stats?.size}-${stats?.mtimeMs}"`;
        if (!stats?.isFile()) response.writeHead(404).end();
        else if (request.headers['if-none-match'] === etag) response.writeHead(304).end();
        else {
          traffic.bodies++;
          response
            .writeHead(200, {
              etag,
              'content-length': stats.size,
              'content-type': TYPES[extname(file)] ?? 'text/plain',
            })
            .end(readFileSync(file));
        }
      }, delay);
    }),
  );
  const origins = await Promise.all(
    servers.map(
      (server, at) =>
        new Promise<string>((resolve) =>
          server.listen(0, `127.0.0.${at + 1}`, () => resolve(`http://127.0.0.${at + 1}:${server.address().port}`)),
        ),
    ),
  );
  return {
    origins,
    traffic,
    close: () => Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve)))),
  };
}
