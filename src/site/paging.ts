import { FIELDS_PER_PAGE } from '../fields/fields.ts';

/** One page of a long list. The first is at `first`, and the others are numbered under `later`. */
export interface Paging {
  first: string;
  later: string;
  current: number;
  count: number;
}

export function pagePath({ first, later }: Pick<Paging, 'first' | 'later'>, at: number): string {
  return at === 0 ? first : `${later}${at + 1}/`;
}

export interface Paged<T> {
  path: string;
  paging: Paging;
  items: T[];
}

export function paged<T>(all: T[], size: number, first: string, later = first): Paged<T>[] {
  const count = Math.max(1, Math.ceil(all.length / size));
  return Array.from({ length: count }, (_, current) => ({
    path: pagePath({ first, later }, current),
    paging: { first, later, current, count },
    items: all.slice(current * size, (current + 1) * size),
  }));
}

/** The pages over which the fields of the resource at `path` are spread. The first is the resource's own. */
export function fieldPaging(path: string, fields: number): Paging[] {
  const count = Math.ceil(fields / FIELDS_PER_PAGE);
  return Array.from({ length: count }, (_, current) => ({ first: path, later: path, current, count }));
}
