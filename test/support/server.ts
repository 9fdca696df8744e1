import { hash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { after } from 'node:test';
import { asBytes } from './files.ts';

const TYPES = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
  '.json': 'application/json',
};
const open = new Set();
after(() => Promise.all([...open].map((close) => close())));

function send(request, response, body, path) {
  const etag = `"${hash('sha1', body)}"`;
  if (request.headers['if-none-match'] === etag) response.writeHead(304).end();
  else
    response
      .writeHead(200, {
        etag,
        'content-length': Buffer.byteLength(body),
        'content-type': TYPES[extname(path)] ?? 'text/plain',
      })
      .end(body);
}

/**
 * A server on loopback. `routes` maps paths to content or to handlers, and may be changed as the test goes on.
 * What it lacks is looked for in `folder`, which is served under `base`.
 */
export async function serve(routes = {}, { folder, base = '/' } = {}) {
  const requests = [];
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://server').pathname);
    const entry = { path, url: request.url, headers: request.headers };
    requests.push(entry);
    response.on('finish', () => Object.assign(entry, { status: response.statusCode }));
    const route = routes[path.slice(1)];
    if (typeof route === 'function') return route(request, response);
    if (route !== undefined) return send(request, response, asBytes(route), path);
    const file =
      folder && path.startsWith(base) && join(folder, path.slice(base.length), path.endsWith('/') ? 'index.html' : '');
    if (file && statSync(file, { throwIfNoEntry: false })?.isFile())
      return send(request, response, readFileSync(file), file);
    response.writeHead(404).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => {
    open.delete(close);
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  open.add(close);
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}${base}`, routes, requests, close };
}

export const redirectTo = (location) => (_request, response) => response.writeHead(302, { location }).end();
export const status = (code, headers) => (_request, response) => response.writeHead(code, headers).end();
