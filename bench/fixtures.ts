import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const FIELDS = [
  { name: 'id', type: 'integer' },
  { name: 'name', type: 'string', constraints: { required: true } },
  { name: 'category', type: 'string', constraints: { enum: ['north', 'south', 'east', 'west'] } },
  { name: 'amount', type: 'number', unit: 'EUR', constraints: { minimum: 0 } },
  { name: 'quantity', type: 'integer' },
  { name: 'ratio', type: 'number' },
  { name: 'active', type: 'boolean' },
  { name: 'day', type: 'date' },
  { name: 'seen_at', type: 'datetime' },
  { name: 'note', type: 'string' },
];

/** Invented words, sentences and rows, the same for the same seed. */
export function generator(seed: number) {
  let state = seed;
  const below = (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const syllable = () => 'bdfgklmnprstv'[below(13)] + 'aeiou'[below(5)];
  const vocabulary = Array.from({ length: 5000 }, () => Array.from({ length: 2 + below(3) }, syllable).join(''));
  // Skewed, as in real text: a few words are common and most are rare.
  const word = () => vocabulary[below(1 + below(vocabulary.length))];
  const words = (count: number) => Array.from({ length: count }, word).join(' ');
  const instant = () => new Date(Date.UTC(2000, 0, 1) + below(25 * 365 * 86400) * 1000).toISOString();
  const row = (id: number) => [
    String(id),
    words(2),
    ['north', 'south', 'east', 'west'][below(4)],
    (below(1e7) / 100).toFixed(2),
    String(below(5000)),
    (below(1e4) / 1e4).toFixed(4),
    String(below(2) === 0),
    instant().slice(0, 10),
    `${instant().slice(0, 19)}Z`,
    below(10) === 0 ? '' : word(),
  ];
  return { below, word, words, row };
}

const HEADER = `${FIELDS.map(({ name }) => name).join(',')}\n`;

export function writeTable(file: string, rows: number) {
  const { row } = generator(1);
  writeFileSync(file, HEADER);
  for (let from = 0; from < rows; from += 50_000) {
    appendFileSync(
      file,
      Array.from({ length: Math.min(50_000, rows - from) }, (_, at) => `${row(from + at + 1).join(',')}\n`).join(''),
    );
  }
}

/** Packages of 3 tables with 200 rows. `onPage` gets what each of their pages shows, for the baseline to render. */
export function writeCatalog(folder: string, count: number, onPage: (page: object) => void = () => {}) {
  const { below, word, words, row } = generator(2);
  const keywords = Array.from({ length: 40 }, word);
  const lines = Array.from({ length: count }, (_, index) => {
    const name = `package-${index}`;
    mkdirSync(join(folder, name), { recursive: true });
    const resources = [1, 2, 3].map((number) => {
      const rows = Array.from({ length: 200 }, (_, at) => row(at + 1));
      const fields = FIELDS.map((field) => ({ ...field, description: `${words(6)}.` }));
      const resource = {
        name: `table-${number}`,
        title: words(3),
        description: `${words(15)}.`,
        path: `table-${number}.csv`,
        schema: { fields, primaryKey: ['id'] },
      };
      writeFileSync(join(folder, name, resource.path), HEADER + rows.map((cells) => `${cells.join(',')}\n`).join(''));
      const page = { title: resource.title, description: resource.description, fields, rows: rows.slice(0, 50) };
      onPage({ ...page, path: `${name}/${resource.name}` });
      if (number === 1) onPage({ ...page, path: `${name}-home` });
      return resource;
    });
    const descriptor = {
      name,
      title: words(4),
      description: `${words(40)}.`,
      version: '1.0.0',
      keywords: [keywords[below(40)], keywords[below(40)]],
      licenses: [{ name: 'CC0-1.0' }],
      resources,
    };
    writeFileSync(join(folder, name, 'datapackage.json'), JSON.stringify(descriptor, null, 2));
    writeFileSync(
      join(folder, name, 'README.md'),
      `## ${words(2)}\n\n${words(50)}.\n\n- **${word()}** ${words(10)}\n- ${words(10)}\n`,
    );
    return `${name},owner-${below(25)}\n`;
  });
  writeFileSync(join(folder, 'catalog.csv'), `url,owner\n${lines.join('')}`);
}
