import type { JsonObject } from '../base/json.ts';
import { editDistance } from '../base/text.ts';
import type { Place } from './place.ts';
import { DIALECT_KEYS } from './profiles.ts';

const SHARED = 'name title description homepage licenses sources';
const KNOWN = {
  package: `${SHARED} resources keywords contributors version created image languages`.split(' '),
  resource: `${SHARED} path format mediatype encoding bytes hash schema dialect type`.split(' '),
  dialect: DIALECT_KEYS,
  schema: 'fields fieldsMatch missingValues primaryKey uniqueKeys foreignKeys title description'.split(' '),
  field:
    'name type format title description constraints missingValues categories decimalChar groupChar bareNumber trueValues falseValues'.split(
      ' ',
    ),
  constraints:
    'required unique minLength maxLength minimum maximum exclusiveMinimum exclusiveMaximum pattern enum'.split(' '),
};
/** Words of their own, or spellings that are read. */
const MEANT =
  /^(?:tiles?|scheme|titles|files|types|names|formats|schemas|versions|images|creates?|language|licen[cs]e|licences|contributor|paths|patterns|require|source|keyword|category|headers)$/;

/** Any property is allowed, so a slip in the name of one would make it vanish without a word. */
export function warnOfMisspelt(object: JsonObject, kind: keyof typeof KNOWN, place: Place): void {
  const known = KNOWN[kind];
  for (const key of Object.keys(object)) {
    if (key.length < 4 || key.length > 30 || known.includes(key) || MEANT.test(key) || key.startsWith('_')) continue;
    const plain = key.toLowerCase().replace(/[-_ ]/g, '');
    const isNear = (name: string): boolean => {
      const distance = Math.abs(name.length - plain.length) > 2 ? 3 : editDistance(plain, name.toLowerCase());
      const isSwap = distance === 1 && [...plain].sort().join() === [...name].sort().join();
      return name.length <= 4 ? distance === 0 || isSwap : distance <= (name.length >= 10 ? 2 : 1);
    };
    const meant = known.find((name) => !(name in object) && isNear(name));
    if (meant) place.at(key).warn(`is not a standard property, and has no effect. Did you mean "${meant}"?`);
  }
}
