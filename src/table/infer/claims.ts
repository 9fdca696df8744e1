import { compact } from '../../base/json.ts';
import type { Field } from '../../model/schema.ts';
import type { Column } from '../../model/table.ts';
import { looseLabel } from '../causes.ts';

/** Takes another portal's notes for the columns that it names, and its types where every cell is sure to fit them. */
export function applyClaims(columns: Column[], claimed: Field[]): void {
  const byLabel = new Map(claimed.map((field) => [looseLabel(field.name) || field.name, field]));
  for (const column of columns) {
    const { inferred, label } = column;
    const claim = claimed.find(({ name }) => name === label) ?? byLabel.get(looseLabel(label));
    if (!inferred || !claim) continue;
    const isWider = claim.type === 'number' && inferred.type === 'integer';
    const isText = claim.type === 'string' && !/^(?:object|array|geojson)$/.test(inferred.type);
    const typed: Field = isText
      ? { name: inferred.name, type: 'string' }
      : { ...inferred, type: isWider ? 'number' : inferred.type };
    column.inferred = compact({ ...typed, title: claim.title, description: claim.description });
  }
}
