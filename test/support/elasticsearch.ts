import { createServer } from 'node:http';
import { after } from 'node:test';

const failure = (status, type, reason) => [status, { error: { type, reason }, status }];

/** A loopback server that answers as Elasticsearch's reference describes. `refuse` may give an item's status. */
export async function elasticsearch() {
  const state = { indexes: new Map(), aliases: new Map(), requests: [], refuse: () => undefined };
  function bulk(index, body, type) {
    if (type !== 'application/x-ndjson' || !body.endsWith('\n'))
      return failure(400, 'illegal_argument_exception', 'The bulk request must be terminated by a newline');
    const lines = body.trimEnd().split('\n');
    const { documents } = state.indexes.get(index);
    const items = Array.from({ length: lines.length / 2 }, (_, at) => {
      const { _id = `auto${documents.size}` } = JSON.parse(lines[at * 2]).create;
      const status = state.refuse(_id) ?? (documents.has(_id) ? 409 : 201);
      if (status === 201) documents.set(_id, lines[at * 2 + 1]);
      const type = { 409: 'version_conflict_engine_exception', 429: 'es_rejected_execution_exception' }[status];
      return { create: { _index: index, _id, status, error: type && { type, reason: `[${_id}]` } } };
    });
    return [200, { took: 1, errors: items.some(({ create }) => create.error), items }];
  }
  function answer({ method, url, headers }, body) {
    const [first, second] = url.slice(1).split('/').map(decodeURIComponent);
    if (first === '_alias')
      return state.aliases.has(second)
        ? [200, { [state.aliases.get(second)]: { aliases: { [second]: {} } } }]
        : [404, { error: `alias [${second}] missing`, status: 404 }];
    if (second === '_bulk') return bulk(first, body, headers['content-type']);
    if (first === '_aliases')
      for (const { add } of JSON.parse(body).actions) if (add) state.aliases.set(add.alias, add.index);
    if (method === 'PUT') state.indexes.set(first, { ...JSON.parse(body), documents: new Map() });
    if (method === 'DELETE') state.indexes.delete(first);
    return [200, { acknowledged: true }];
  }
  const server = createServer(async (request, response) => {
    state.requests.push({ url: request.url, authorization: request.headers.authorization });
    const [status, json] = answer(request, Buffer.concat(await request.toArray()).toString());
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(json));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  after(() => server.close());
  return Object.assign(state, { host: `127.0.0.1:${server.address().port}` });
}
