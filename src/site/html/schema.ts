import { toJson } from '../../base/json.ts';
import { safeUrl } from '../../base/links.ts';
import { escapeMarkup as e } from '../../base/markup.ts';
import { clip } from '../../base/text.ts';
import { fieldAnchors, fieldsOf, innerFieldsOf } from '../../fields/fields.ts';
import { unitText } from '../../fields/units.ts';
import type { Translate } from '../../language/translate.ts';
import type { KeyLink } from '../../model/package.ts';
import type { Field, Labelled, Schema } from '../../model/schema.ts';
import type { ColumnStats, TableDetail } from '../../model/table.ts';
import { packagePath } from '../../output/site-paths.ts';
import { isRounded, readable } from '../readable.ts';
import type { Page } from '../renderer.ts';
import { visible } from './preview.ts';

const SHOWN_AT_ONCE = 8;
const SIGNS: Record<string, string> = { minimum: '≥', maximum: '≤', exclusiveMinimum: '>', exclusiveMaximum: '<' };
const NOTATION = ['decimalChar', 'groupChar', 'bareNumber', 'trueValues', 'falseValues', 'delimiter'] as const;

export interface SchemaView {
  schema?: Schema;
  table?: TableDetail;
  references?: KeyLink[];
  /** The span of the fields to show. */
  from: number;
  to: number;
}

const COLUMNS = ['field', 'type', 'unit', 'description', 'constraints', 'values'] as const;
type Cells = Record<(typeof COLUMNS)[number], string>;

const code = (value: unknown): string =>
  `<code>${e(clip(typeof value === 'string' && value.trim() === value && value !== '' ? value : toJson(value), 400))}</code>`;
const tag = (text: string, kind = ''): string => `<span class="tag ${kind}">${e(text)}</span>`;
const line = (html: string | false | undefined, kind?: string): string =>
  html ? `<div${kind ? ` class="${kind}"` : ''}>${html}</div>` : '';
const outLink = (url: string | undefined, text: string): string =>
  url ? `<a href="${e(url)}" rel="nofollow noopener">${e(clip(text, 80))}</a>` : e(clip(text, 300));

/** A row for each field, and nested rows for what is inside it. A column that no field has a value for is left out. */
export function schemaHtml({ schema, table, references = [], from, to }: SchemaView, page: Page): string {
  const { t } = page;
  const all = fieldsOf({ schema, table });
  const fields = all.slice(from, to);
  const anchors = fieldAnchors(all).slice(from, to);
  const columns = new Map(
    table?.columns.map((column) => [schema?.fields[column.field ?? -1] ?? column.inferred, column]),
  );
  const rows = fields.flatMap((field, at) => {
    const column = columns.get(field);
    const cells = cellsOf(field, page);
    const presence =
      schema && table && (!column || schema.fieldsMatch !== 'exact')
        ? tag(t(column ? 'schema.present' : 'schema.absent'), column ? '' : 'absent')
        : '';
    const keys = references
      .filter((key) => key.fields.includes(field.name))
      .map((key) => keyLinkHtml(key, key.fields.indexOf(field.name), page));
    cells.field = `<a href="#${anchors[at]}">${e(field.name.trim()) || '—'}</a>${cells.field}${line(column?.inferred || field.isInferred ? schema && tag(t('schema.inferredField')) : presence)}`;
    cells.constraints =
      (schema?.primaryKey.includes(field.name) ? `${tag(t('schema.primaryKey'), 'key')} ` : '') +
      cells.constraints +
      keys.join('');
    cells.values = column?.stats && table?.rows ? statsHtml(column.stats, field, table.rows, t) : '';
    return [{ attributes: ` id="${anchors[at]}"`, cells }, ...nestedRows(field, 1, page)];
  });
  const shown = COLUMNS.filter((name) => rows.some(({ cells }) => cells[name] !== ''));
  const head = shown.map((name) => `<th scope="col">${e(t(`schema.${name}`))}</th>`).join('');
  const body = rows.map(
    ({ attributes, cells }) =>
      `<tr${attributes}>${shown.map((name) => (name === 'field' ? `<th scope="row">${cells.field}</th>` : `<td class="${name}">${cells[name]}</td>`)).join('')}</tr>`,
  );
  return `<table class="schema"><thead><tr>${head}</tr></thead><tbody>${body.join('')}</tbody></table>`;
}

function nestedRows(outer: Field, depth: number, page: Page): { attributes: string; cells: Cells }[] {
  return (outer.item ? [outer.item] : innerFieldsOf(outer)).flatMap((field) => {
    const cells = cellsOf(field, page);
    cells.field = `<span>${outer.item ? `<i>${e(page.t('schema.item'))}</i>` : e(field.name)}</span>${cells.field}`;
    return [{ attributes: ` class="nested" style="--depth:${depth}"`, cells }, ...nestedRows(field, depth + 1, page)];
  });
}

function cellsOf(field: Field, { t, renderer }: Page): Cells {
  const { title, description, example, rdfType, unit, extras = [] } = field;
  const more = [...(rdfType ? [{ key: 'rdfType', value: rdfType, url: undefined }] : []), ...extras].map(
    ({ key, value, url }) =>
      line(
        `${outLink(url, key)}: ${outLink(safeUrl(value), typeof value === 'string' ? value : toJson(value))}`,
        'aside',
      ),
  );
  const notation = NOTATION.map((name) => line(field[name] !== undefined && `${name} ${code(field[name])}`, 'aside'));
  return {
    field: line(title !== field.name && title && e(title), 'title'),
    type: `<span>${field.type}</span>${line(field.format && code(field.format))}${line(field.opaque && e(t('schema.opaque')), 'aside')}${notation.join('')}`,
    unit: unit ? e(unitText(unit, t.scales)) : '',
    description:
      (description?.trim() ? renderer.markdown(description, { resolve: () => undefined, headingLevel: 3 }) : '') +
      line(example && `${e(t('schema.example'))}: ${code(example)}`, 'aside') +
      more.join(''),
    constraints: constraintsHtml(field, t),
    values: '',
  };
}

function constraintsHtml(
  { constraints = {}, categories, categoriesOrdered, missingValues }: Field,
  t: Translate,
): string {
  const { required, unique, enum: choices, ...others } = constraints;
  const flags = [required && tag(t('schema.required')), unique && tag(t('schema.unique'))].filter(Boolean).join(' ');
  const rules = Object.entries(others).map(([name, value]) =>
    line(`${SIGNS[name] ? `<abbr title="${name}">${e(SIGNS[name])}</abbr>` : name} ${code(value)}`),
  );
  const lists = [
    choices && `enum ${folded(choices.map(code), t)}`,
    categories &&
      `${e(t(categoriesOrdered ? 'schema.orderedCategories' : 'schema.categories'))} ${labelledHtml(categories, t)}`,
    missingValues && `missingValues ${labelledHtml(missingValues, t) || code([])}`,
  ];
  return flags + rules.join('') + lists.map((list) => line(list)).join('');
}

function labelledHtml(list: Labelled[], t: Translate): string {
  return folded(
    list.map(({ value, label }) => (label ? `<span class="labelled">${code(value)} ${e(label)}</span>` : code(value))),
    t,
  );
}

function folded(items: string[], t: Translate): string {
  if (items.length <= SHOWN_AT_ONCE + 2) return items.join(' ');
  return `${items.slice(0, SHOWN_AT_ONCE).join(' ')}<details><summary>${e(t('schema.more', { n: items.length - SHOWN_AT_ONCE }))}</summary>${items.slice(SHOWN_AT_ONCE, 2000).join(' ')}</details>`;
}

function keyLinkHtml({ other, otherFields }: KeyLink, position: number, { href, t }: Page): string {
  return line(
    `<span role="img" aria-label="${e(t('schema.foreignKey'))}">→</span> <a href="${e(href(packagePath(other.slug, other.resource)))}">${e(`${other.title}.${otherFields[position]}`)}</a>`,
    'refers',
  );
}

function statsHtml(
  { range, top, missing, bad, distinct, estimated }: ColumnStats,
  { type }: Field,
  rows: number,
  t: Translate,
): string {
  const counts = [
    range && t('stats.mean', { mean: readable(range.mean, type, t) }),
    t(estimated ? 'stats.aboutDistinct' : 'stats.distinct', { n: distinct }),
    missing > 0 && t('stats.missing', { share: t.share(missing, rows) }),
    bad > 0 && t('stats.bad', { n: bad }),
  ];
  const commonest = top
    ?.map(
      ({ value, count }) =>
        `<bdi>${e(clip(visible(value), 28))}</bdi>&nbsp;<span class="times">${estimated ? '≥' : '×'}${e(t.number(count))}</span>`,
    )
    .join(', ');
  const summary = line(e(counts.filter(Boolean).join(' · ')), 'aside');
  if (!range) return line(commonest) + summary;
  const [min, max] = [readable(range.min, type, t), readable(range.max, type, t)];
  const spread = e(t('stats.range', { min, max }));
  if (!isRounded(range.min, min) && !isRounded(range.max, max)) return line(spread) + summary;
  const exact = `${t('stats.range', { min: range.min, max: range.max })} · ${t('stats.mean', { mean: range.mean })}`;
  return `<details class="exact"><summary>${spread}</summary>${e(exact)}</details>${summary}`;
}
