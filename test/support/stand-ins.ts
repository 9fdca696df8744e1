import { execFileSync } from 'node:child_process';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { connect } from 'node:net';
import { join } from 'node:path';
import { after } from 'node:test';
import { asBytes, folderWith, read } from './files.ts';

/** Keeps the product from looking any name up, as behind a proxy that alone can. */
const NO_LOOKUP = `import dns from 'node:dns/promises'; import { syncBuiltinESMExports } from 'node:module';
const lookup = dns.lookup;
dns.lookup = (host, options) => host === '127.0.0.1' ? lookup(host, options) : Promise.reject(Object.assign(new Error(host), { code: 'ENOTFOUND' }));
syncBuiltinESMExports();`;

/**
 * A TLS server on loopback that speaks HTTP/2 and 1.1 and stands in for named hosts, behind a proxy that leads nowhere
 * else. `routes` maps "host/path" to content or to handlers. A command reaches it with `env`.
 */
export async function standIn(hosts, routes) {
  const folder = folderWith({ 'no-lookup.mjs': NO_LOOKUP });
  const names = `subjectAltName=IP:127.0.0.1${hosts.map((host) => `,DNS:${host}`).join('')}`;
  execFileSync(
    'openssl',
    [
      'req',
      '-x509',
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:P-256',
      '-nodes',
      '-subj',
      '/CN=test',
      '-addext',
      names,
      '-keyout',
      'key.pem',
      '-out',
      'cert.pem',
    ],
    { cwd: folder, stdio: 'ignore' },
  );
  const requests = [];
  const sockets = new Set();
  const server = createSecureServer(
    { key: read(folder, 'key.pem'), cert: read(folder, 'cert.pem'), allowHTTP1: true },
    (request, response) => {
      const host = (request.headers.host ?? request.authority).replace(/:\d+$/, '');
      const url = host + request.url;
      requests.push({ url, method: request.method, headers: request.headers });
      const route = routes[url] ?? routes[url.replace(/\?.*/, '')];
      if (typeof route === 'function') route(request, response);
      else response.writeHead(route === undefined ? 404 : 200).end(asBytes(route ?? ''));
    },
  );
  const proxy = createServer().on('connect', (_request, client) => {
    const upstream = connect(server.address().port, '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(upstream).pipe(client);
    });
    upstream.on('error', () => client.destroy());
    client.on('error', () => upstream.destroy());
  });
  for (const each of [server, proxy]) {
    each.on('connection', (socket) => sockets.add(socket));
    await new Promise((resolve) => each.listen(0, '127.0.0.1', resolve));
  }
  after(() => {
    for (const socket of sockets) socket.destroy();
    for (const each of [server, proxy]) each.close();
  });
  const env = {
    HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}`,
    HTTP_PROXY: `http://127.0.0.1:${proxy.address().port}`,
    NO_PROXY: '127.0.0.1',
    NODE_EXTRA_CA_CERTS: join(folder, 'cert.pem'),
    NODE_OPTIONS: `--import=${join(folder, 'no-lookup.mjs')}`,
  };
  return { env, routes, requests, url: `https://127.0.0.1:${server.address().port}/` };
}
