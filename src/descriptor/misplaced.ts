import type { JsonObject } from '../base/json.ts';
import { warnOfMisspelt } from './misspelt.ts';
import type { Place } from './place.ts';

type Kind = 'package' | 'resource' | 'dialect' | 'schema' | 'field';

/** Properties that change how data is read, where they belong, and where people put them instead. */
const HOMES: { keys: string[]; home: string; mistaken: Kind[] }[] = [
  { keys: ['missingValues'], home: 'a resource\'s "schema", or a field', mistaken: ['package', 'resource', 'dialect'] },
  { keys: ['fieldsMatch', 'uniqueKeys'], home: 'a resource\'s "schema"', mistaken: ['package', 'resource'] },
  { keys: ['primaryKey', 'foreignKeys'], home: 'a resource\'s "schema"', mistaken: ['package', 'field'] },
  { keys: ['schema', 'dialect'], home: 'a resource', mistaken: ['package'] },
  { keys: ['encoding'], home: 'a resource', mistaken: ['dialect', 'schema'] },
  {
    keys: ['delimiter', 'quoteChar', 'headerRows', 'commentChar', 'sheetName', 'sheetNumber'],
    home: 'a resource\'s "dialect"',
    mistaken: ['package', 'resource', 'schema'],
  },
  {
    keys: ['decimalChar', 'groupChar', 'bareNumber', 'trueValues', 'falseValues'],
    home: 'each field that it is for',
    mistaken: ['package', 'resource', 'dialect', 'schema'],
  },
  {
    keys: ['required', 'unique', 'minimum', 'maximum', 'minLength', 'maxLength', 'pattern', 'enum'],
    home: 'the field\'s "constraints"',
    mistaken: ['field'],
  },
];

/** Any property is allowed anywhere, so one in the wrong place would be ignored without a word. */
export function warnOfMisplaced(object: JsonObject, kind: Kind, place: Place): void {
  warnOfMisspelt(object, kind, place);
  for (const { keys, home, mistaken } of HOMES) {
    if (!mistaken.includes(kind)) continue;
    for (const key of keys)
      if (object[key] !== undefined) place.at(key).warn(`has no effect here. It belongs in ${home}.`);
  }
}
