import { escapeMarkup as e } from '../../base/markup.ts';
import { fieldAnchors, fieldOf, fieldPage, fieldsOf } from '../../fields/fields.ts';
import { unitText } from '../../fields/units.ts';
import type { Translate } from '../../language/translate.ts';
import type { Field, FieldType, Schema } from '../../model/schema.ts';
import type { Column, ColumnStats, PreviewRow, TableDetail } from '../../model/table.ts';
import { isRounded, readable } from '../readable.ts';

// Tables are built as one escaped string each, which Astro renders much faster than an expression for every cell.

const LONG_CELL = 48;

export function isNumeric({ type }: Field): boolean {
  return type === 'number' || type === 'integer';
}

export interface PreviewPart {
  rows?: number;
  columns?: number;
  /** The link to a page of the resource, by its path from the first. */
  linkTo?(page: string): string;
}

function partOf(table: TableDetail, { rows, columns = Number.POSITIVE_INFINITY }: PreviewPart): TableDetail {
  const preview = table.preview.slice(0, rows);
  if (table.columns.length <= columns) return { ...table, preview };
  const narrowed = preview.map((row) => ({ ...row, cells: row.cells.slice(0, columns) }));
  return { ...table, columns: table.columns.slice(0, columns), preview: narrowed };
}

/** The rows of a preview under a header that has each column's type, unit and distribution. */
export function previewHtml(
  whole: TableDetail,
  schema: Schema | undefined,
  t: Translate,
  part: PreviewPart = {},
): string {
  const { linkTo = () => '' } = part;
  const fields = fieldsOf({ schema, table: whole });
  const table = partOf(whole, part);
  const anchors = fieldAnchors(fields);
  const positionOf = ({ field, inferred }: Column): number => field ?? (inferred ? fields.indexOf(inferred) : -1);
  const numeric = table.columns.map((column) => isNumeric(fieldOf(column, schema)));
  const surplus = Math.max(0, ...table.preview.map(({ cells }) => cells.length - numeric.length));
  const filler = '<td></td>'.repeat(surplus);

  const heads = table.columns.map((column, at) => {
    const { type, unit } = fieldOf(column, schema);
    const units = unit ? ` · <span class="unit">${e(unitText(unit, t.scales))}</span>` : '';
    return `<th scope="col"${numeric[at] ? ' class="n"' : ''}><a href="${e(linkTo(fieldPage(positionOf(column))))}#${anchors[positionOf(column)]}">${e(column.label.trim()) || '—'}</a> <small>${type}${units}</small></th>`;
  });
  const { rows } = table;
  const summaries = rows
    ? `<tr class="summary"><td></td>${table.columns.map((column, at) => `<td${numeric[at] ? ' class="n"' : ''}>${column.stats ? summaryHtml(column.stats, fieldOf(column, schema).type, rows, t) : ''}</td>`).join('')}${filler}</tr>`
    : '';
  const body = table.preview.map((row) => rowHtml(row, numeric, numeric.length + surplus, t));
  return `<table class="data"><thead><tr><th scope="col" class="row-number">${e(t('resource.row'))}</th>${heads.join('')}${filler}</tr>${summaries}</thead><tbody>${body.join('')}</tbody></table>`;
}

function rowHtml({ row, cells, bad }: PreviewRow, numeric: boolean[], width: number, t: Translate): string {
  let html = `<tr><th scope="row">${row}</th>`;
  for (let at = 0; at < width; at++) {
    const cell = cells[at] ?? '';
    const text =
      cell.length > LONG_CELL || cell.includes('\n')
        ? `<div class="long" title="${e(cell.slice(0, 400))}">${e(cell)}</div>`
        : e(cell);
    const fault = bad?.[at];
    if (fault === undefined) html += numeric[at] ? `<td class="n">${text}</td>` : `<td>${text}</td>`;
    else
      html += `<td class="bad${numeric[at] ? ' n' : ''}" title="${e(fault)}"><span class="flag" role="img" aria-label="${e(t('findings.error'))}"></span>${text}</td>`;
  }
  return `${html}</tr>`;
}

/** A value that is only blanks, as something that can be seen. */
export function visible(value: string): string {
  return value.trim() === '' ? `“${value}”` : value;
}

/** Where one bar dwarfs the rest, heights follow the logarithm of the counts. */
function histogramHtml(range: NonNullable<ColumnStats['range']>, type: FieldType, t: Translate): string {
  const { histogram } = range;
  const { counts } = histogram;
  const most = Math.max(...counts);
  const isDwarfed = counts.filter(Boolean).length > 2 && most > 0.9 * counts.reduce((sum, count) => sum + count);
  const heightOf = (count: number): number => (isDwarfed ? Math.log1p(count) / Math.log1p(most) : count / most);
  const bars = counts.map((count, at) =>
    count === 0 ? '' : `M${at * 10 + 5} 30v-${Math.max(1, Math.round(heightOf(count) * 30))}`,
  );
  const [min = '', max = ''] = [range.min, range.max].map((value) => readable(value, type, t, 'short'));
  const end = (exact: string, shown: string): string =>
    `<span${isRounded(exact, shown) ? ` title="${e(exact)}"` : ''}>${e(shown.split(' ')[0] ?? '')}</span>`;
  const isLog = isDwarfed || ('scale' in histogram && histogram.scale === 'log');
  const scale = isLog ? ` <abbr title="${e(t(isDwarfed ? 'stats.logCounts' : 'stats.logValues'))}">log</abbr>` : '';
  const width = Math.max(counts.length, 6) * 10;
  return `<svg viewBox="${(counts.length * 10 - width) / 2} 0 ${width} 30" preserveAspectRatio="none" role="img" aria-label="${e(t('stats.histogram', { min, max }))}"><path d="${bars.join('')}"/></svg><div class="ends">${end(range.min, min)}${scale} ${end(range.max, max)}</div>`;
}

function summaryHtml(
  { range, top, missing, distinct, estimated }: ColumnStats,
  type: FieldType,
  rows: number,
  t: Translate,
): string {
  let chart = '';
  if (range) {
    chart = histogramHtml(range, type, t);
  } else if (top?.length && (top[0]?.count ?? 0) * 50 >= rows) {
    chart = top
      .slice(0, 3)
      .map(
        ({ value, count }) =>
          `<div class="share" style="--share:${Math.round((count / rows) * 100)}%"><span>${e(visible(value))}</span> ${e(t.share(count, rows))}</div>`,
      )
      .join('');
  } else if (distinct > 0)
    chart = `<div class="distinct">${estimated ? '≈ ' : ''}${e(t('stats.distinct', { n: distinct }))}</div>`;
  return `${chart}<div class="${missing > 0 ? 'gaps some' : 'gaps'}">${e(t('stats.missing', { share: t.share(missing, rows) }))}</div>`;
}
