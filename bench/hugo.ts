import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { measure, median } from './measure.ts';

const LAYOUT = `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{{ .Title }}</title></head><body>
<h1>{{ .Title }}</h1><p>{{ .Description }}</p>
<table>{{ range .Params.fields }}<tr><th>{{ .name }}</th><td>{{ .type }}</td><td>{{ .description }}</td></tr>{{ end }}</table>
<table><tr>{{ range .Params.fields }}<th>{{ .name }}</th>{{ end }}</tr>
{{ range .Params.rows }}<tr>{{ range . }}<td>{{ . }}</td>{{ end }}</tr>{{ end }}</table></body></html>`;

function write(file: string, text: string) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** The baseline: a Hugo site whose pages are ready-made JSON. */
export function hugoSite(folder: string) {
  write(
    join(folder, 'config.toml'),
    'baseURL = "/"\ndisableKinds = ["home", "section", "taxonomy", "term", "RSS", "sitemap"]\n',
  );
  write(join(folder, 'layouts/_default/single.html'), LAYOUT);
  return {
    addPage: ({ path, ...page }) => write(join(folder, 'content', `${path}.md`), `${JSON.stringify(page)}\n`),
    async time(pages: number) {
      const run = await median(() => {
        rmSync(join(folder, 'public'), { recursive: true, force: true });
        return measure('hugo', ['--quiet'], folder);
      });
      const written = readdirSync(join(folder, 'public'), { recursive: true }).filter((name) =>
        String(name).endsWith('.html'),
      ).length;
      if (written !== pages) throw new Error(`Hugo wrote ${written} pages, not ${pages}.`);
      return run;
    },
  };
}
