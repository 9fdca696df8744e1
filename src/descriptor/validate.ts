import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { once } from '../base/concurrency.ts';
import type { JsonObject } from '../base/json.ts';
import { quote, quoteAll, suggestion } from '../base/text.ts';
import { STRING_FORMATS } from '../table/cast.ts';
import type { Place } from './place.ts';
import { PROFILES } from './profiles.ts';

const KINDS: Record<string, string> = {
  string: 'text in quotes',
  array: 'a list',
  object: 'an object',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
};

const ajv = new Ajv({
  strict: false,
  allErrors: true,
  verbose: true,
  meta: false,
  validateSchema: false,
  formats: {
    'date-time': fullFormats['date-time'],
    email: STRING_FORMATS.email as (text: string) => boolean,
    url: (text) => URL.canParse(text),
  },
});
const validators = new Map<string, ValidateFunction>();

/**
 * Reports what breaks our profile, and removes each value of the wrong shape. What is left has the types that the
 * profile gives it.
 */
export function validateAndPrune(value: JsonObject, kind: keyof typeof PROFILES, place: Place): void {
  const validate = once(validators, kind, () => ajv.compile(PROFILES[kind]));
  if (validate(value)) return;
  const errors = (validate.errors ?? []).filter(({ keyword }) => keyword !== 'if');
  for (const [, [error]] of Map.groupBy(errors, (each) => `${each.instancePath} ${each.params.missingProperty}`)) {
    if (error) place.at(...keysOf(error)).error(reword(error));
  }
  const holed = new Set<unknown[]>();
  for (const error of errors) {
    const keys = keysOf(error);
    // A value in the wrong format, or a licence with only a title, can still be shown.
    if (error.keyword === 'format' || keys.length === 0 || error.params.missingProperty === 'name') continue;
    const parent = keys.slice(0, -1).reduce<JsonObject | undefined>((above, key) => above?.[key] as JsonObject, value);
    if (Array.isArray(parent)) holed.add(parent);
    if (parent) delete parent[keys.at(-1) as string];
  }
  for (const list of holed) list.splice(0, list.length, ...list.filter(() => true));
}

/** The path to the value that an error is about. */
export function keysOf({ instancePath }: ErrorObject): (string | number)[] {
  return instancePath
    .split('/')
    .slice(1)
    .map((key) => (/^\d+$/.test(key) ? Number(key) : key.replaceAll('~1', '/').replaceAll('~0', '~')));
}

/** One of ajv's errors in plain words, as the rest of a sentence that starts with its place. */
export function reword({ keyword, params, data, message, parentSchema }: ErrorObject): string {
  const found = typeof data === 'object' && data !== null ? '' : `is ${quote(data)}, but `;
  if (typeof parentSchema?.mend === 'string' && params.missingProperty !== 'resources')
    return `${found}${parentSchema.mend}.`;
  switch (keyword) {
    case 'required':
      return `needs the property ${quote(params.missingProperty)}. Add it.`;
    case 'type':
      return `is ${quote(data)}, but must be ${[params.type]
        .flat()
        .map((type: string) => KINDS[type] ?? type)
        .join(' or ')}.`;
    case 'enum':
      return `is ${quote(data)}, but must be one of ${quoteAll(params.allowedValues, 20)}.${typeof data === 'string' ? suggestion(data, params.allowedValues.map(String)) : ''}`;
    case 'const':
      return `${found}must be ${quote(params.allowedValue)}.`;
    case 'minItems':
    case 'minLength':
    case 'minProperties':
      return params.limit === 1 ? 'is empty. Fill it in, or leave it out.' : `${found}${message}.`;
    case 'uniqueItems':
      return `lists ${quote((data as unknown[])[params.i])} twice. Remove one.`;
    case 'additionalProperties':
      return `may not have the property ${quote(params.additionalProperty)}. Remove it.`;
    case 'anyOf':
    case 'oneOf':
      return `${found}has none of the shapes that are allowed there.`;
    default:
      return `${found}${message}.`;
  }
}
