import { hash } from 'node:crypto';
import { serve } from './server.ts';

// Stand-ins for CKAN and Zenodo, written from their API references.

const json = (response, status, body, headers) =>
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
const paramsOf = (request) => new URL(request.url, 'http://server').searchParams;
export const HTML_PAGE = (_request, response) =>
  response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html><html></html>');

/** CKAN under /open/, which cuts pages to three datasets. `site.hitch(start)` may give an answer in a page's place. */
export async function ckan() {
  const site = await serve({ 'open/': HTML_PAGE });
  Object.assign(site, { datasets: [], stores: {}, hitch: () => undefined, root: `${site.url}open/` });
  site.add = (name, more = {}, csv = 'id,n\n1,2\n') => {
    site.routes[`files/${name}.csv`] = csv;
    const resources = [
      { id: `r-${name}`, name: 'Table', format: 'CSV', url: `${site.url}files/${name}.csv`, size: '7', hash: 'abc' },
    ];
    site.datasets.push({
      id: `id-${name}`,
      name,
      title: `The ${name}`,
      organization: { name: 'city', title: 'City' },
      resources,
      ...more,
    });
  };
  const action = (name, answer) => {
    site.routes[`open/api/3/action/${name}`] = (request, response) => {
      const result = answer(paramsOf(request));
      if (typeof result === 'function') result(request, response);
      else if (result) json(response, 200, { success: true, result });
      else json(response, 404, { success: false, error: { __type: 'Not Found Error', message: 'Not found' } });
    };
  };
  action('package_show', (params) => site.datasets.find(({ name }) => name === params.get('id')));
  action('datastore_search', (params) => site.stores[params.get('resource_id')]);
  action('package_search', (params) => {
    const organization = /organization:"?([\w-]+)/.exec(params.get('fq'))?.[1];
    const all = site.datasets.filter(
      (each) =>
        (!organization || each.organization.name === organization) && each.title.includes(params.get('q') ?? ''),
    );
    const start = Number(params.get('start'));
    return (
      site.hitch(start) ?? {
        count: all.length,
        results: all.slice(start, start + Math.min(3, Number(params.get('rows') ?? 10))),
      }
    );
  });
  return site;
}

export async function zenodo() {
  const site = await serve();
  site.records = [];
  site.add = (id, files, metadata = {}) => {
    const entries = Object.entries(files).map(([key, content]) => {
      const body = typeof content === 'string' ? content : JSON.stringify(content);
      site.routes[`api/records/${id}/files/${key}/content`] = body;
      const self = `${site.url}api/records/${id}/files/${encodeURIComponent(key)}/content`;
      return { key, size: body.length, checksum: `md5:${hash('md5', body)}`, links: { self } };
    });
    const record = {
      id,
      conceptrecid: String(id + 5000),
      doi: `10.5281/zenodo.${id}`,
      metadata: { title: `Record ${id}`, publication_date: '2024-05-06', ...metadata },
      files: entries,
    };
    site.routes[`api/records/${id}`] = record;
    site.records.push(record);
  };
  site.routes['api/communities/soil/records'] = (request, response) => {
    const [size, page] = ['size', 'page'].map((name) => Number(paramsOf(request).get(name)));
    if (size > 25) return json(response, 400, { status: 400, message: 'A validation error occurred.' });
    const hits = { hits: site.records.slice((page - 1) * size, page * size), total: site.records.length };
    json(response, 200, { hits, links: {} }, { 'retry-after': '60', ...site.limits?.() });
  };
  return site;
}
