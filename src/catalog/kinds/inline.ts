import type { JsonObject } from '../../base/json.ts';
import type { Entry } from '../entry.ts';
import type { OpenPackage } from '../open-package.ts';
import { scopeAt } from '../trust.ts';

/** A descriptor that its catalog holds. Its paths start from the catalog's folder. */
export function openInline(descriptor: JsonObject, entry: Entry): OpenPackage {
  const folders = { base: entry.from, movedTo: entry.movedFrom };
  return {
    kind: 'package',
    location: `${entry.catalog}#${entry.url}`,
    parsed: { value: structuredClone(descriptor), encoding: 'utf-8' },
    scope: scopeAt(entry, entry.from, folders),
  };
}
