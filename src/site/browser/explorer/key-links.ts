import { encodePath } from '../../../base/links.ts';
import { cleanerFor, cleanText } from '../../../convert/clean-cell.ts';
import type { TableReference } from '../../../convert/layout.ts';
import { packagePath } from '../../../output/site-paths.ts';
import { textIn } from '../../../table/cell-text.ts';
import type { LinkOf } from './grid.ts';
import type { Table } from './table.ts';

/** A cell of a foreign key leads to the other table's explorer, filtered to the row that it refers to. */
export function keyLinks({ fields, plan }: Table, references: TableReference[], ownPackage: string): LinkOf {
  const keys = references.map((reference) => ({
    page: datashelf.pageUrl(encodePath(packagePath(reference.package ?? ownPackage, reference.slug))),
    parts: reference.columns.flatMap((label, at) => {
      const field = fields.find(({ name }) => name === label);
      return field
        ? [{ field, column: fields.indexOf(field), clean: cleanerFor(field, plan), other: reference.otherColumns[at] }]
        : [];
    }),
  }));
  return (cells, column) => {
    const key = keys.find(({ parts }) => parts.some((part) => part.column === column));
    if (!key) return undefined;
    const query = new URLSearchParams({ explore: '1' });
    for (const { field, column: at, clean, other } of key.parts) {
      const value = clean(cells[at]);
      if (value === null || value === undefined) return undefined;
      // The other table may spell the same number or date in its own way.
      query.set(`f.${other}`, `==${field.type === 'boolean' ? textIn(field, cells[at]) : cleanText(value)}`);
    }
    return `${key.page}?${query}`;
  };
}
