import { messageOf } from '../base/errors.ts';
import { isObject, type JsonObject, own, toJson } from '../base/json.ts';
import { quote, quoteAll } from '../base/text.ts';
import type { Field, FieldType } from '../model/schema.ts';
import { casterFor, isMeasured, nestedReader } from './cast.ts';
import { guardedAjv } from './json-schema.ts';
import { type Key, keyOf } from './keys.ts';
import { wholeMatcher } from './pattern.ts';
import type { Caster, Value } from './value.ts';

/** Says how a value that is not null breaks a constraint, as the end of a sentence about it. */
export type Check = (value: Value) => string | undefined;

/** Told of a constraint that is wrong, does not suit the type, or is beyond us. It is then left out. */
export type OnUnusable = (why: 'wrong' | 'unsuited' | 'beyond', constraint: string, message: string) => void;

type Ordered = number | bigint;

const BOUNDS = {
  minimum: { holds: (value: Ordered, bound: Ordered) => value >= bound, fault: 'is below the minimum' },
  maximum: { holds: (value: Ordered, bound: Ordered) => value <= bound, fault: 'is above the maximum' },
  exclusiveMinimum: {
    holds: (value: Ordered, bound: Ordered) => value > bound,
    fault: 'is not above the exclusive minimum',
  },
  exclusiveMaximum: {
    holds: (value: Ordered, bound: Ordered) => value < bound,
    fault: 'is not below the exclusive maximum',
  },
};
const HAVE_LENGTH: FieldType[] = ['string', 'array', 'list', 'object', 'geojson', 'any'];

/** The checks for all of a field's constraints but `required` and `unique`, which are about more than one value. */
export function checksFor(field: Field, onUnusable: OnUnusable = () => {}): Check[] {
  if (!field.constraints && !field.categories && !field.item && !field.properties) return [];
  const builders = [boundChecks, lengthChecks, patternChecks, choiceChecks, jsonSchemaChecks, nestedChecks];
  return builders.flatMap((build) => build(field, onUnusable));
}

function unsuited(field: Field, name: string, onUnusable: OnUnusable): [] {
  onUnusable(
    'unsuited',
    name,
    `does not apply to a field of type ${field.type}, so it is ignored. Remove it, or change the type.`,
  );
  return [];
}

function castConstraint(
  field: Field,
  name: string,
  written: unknown,
  onUnusable: OnUnusable,
  cast: Caster = casterFor(field),
): Value | undefined {
  const value = written === null ? undefined : cast(written);
  if (value === undefined) {
    const format = field.format ? ` in the format ${quote(field.format)}` : '';
    onUnusable(
      'wrong',
      name,
      `has ${quote(written)}, which is not of type ${field.type}${format}. Write it as the field's cells are written.`,
    );
  }
  return value;
}

function boundChecks(field: Field, onUnusable: OnUnusable): Check[] {
  return Object.entries(BOUNDS).flatMap(([name, { holds, fault }]): Check[] => {
    const written = field.constraints?.[name as keyof typeof BOUNDS];
    if (written === undefined) return [];
    if (!isMeasured(field) && field.type !== 'duration') return unsuited(field, name, onUnusable);
    const bound = castConstraint(field, name, written, onUnusable) as Ordered | undefined;
    const message = `${fault} ${quote(written)}`;
    return bound === undefined ? [] : [(value) => (holds(value as Ordered, bound) ? undefined : message)];
  });
}

function lengthOf(value: Value): number | undefined {
  if (typeof value === 'string') return /[\uD800-\uDBFF]/.test(value) ? [...value].length : value.length;
  return Array.isArray(value) ? value.length : isObject(value) ? Object.keys(value).length : undefined;
}

function lengthChecks(field: Field, onUnusable: OnUnusable): Check[] {
  const { minLength, maxLength } = field.constraints ?? {};
  if (minLength === undefined && maxLength === undefined) return [];
  if (!HAVE_LENGTH.includes(field.type))
    return unsuited(field, minLength === undefined ? 'maxLength' : 'minLength', onUnusable);
  return [
    (value) => {
      const length = lengthOf(value) ?? Number.NaN;
      if (length < (minLength ?? 0)) return `has length ${length}, below the minLength ${minLength}`;
      return maxLength !== undefined && length > maxLength
        ? `has length ${length}, above the maxLength ${maxLength}`
        : undefined;
    },
  ];
}

function patternChecks(field: Field, onUnusable: OnUnusable): Check[] {
  const pattern = field.constraints?.pattern;
  if (pattern === undefined) return [];
  if (field.type !== 'string' && field.type !== 'any') return unsuited(field, 'pattern', onUnusable);
  const matcher = wholeMatcher(pattern);
  const message = `does not match the pattern ${quote(pattern)}`;
  if ('test' in matcher) return [(value) => (typeof value !== 'string' || matcher.test(value) ? undefined : message)];
  if (matcher.broken) onUnusable('wrong', 'pattern', `is not a regular expression (${matcher.reason}). Mend it.`);
  else
    onUnusable(
      'beyond',
      'pattern',
      `was not checked, as it cannot run in linear time (${matcher.reason}). Write it without look-around or back-references.`,
    );
  return [];
}

function choiceChecks(field: Field, onUnusable: OnUnusable): Check[] {
  const keysOf = (name: string, written: unknown[], of: Field): Set<Key> | undefined => {
    const values = written
      .filter((entry) => entry !== null)
      .map((entry) => castConstraint(of, name, entry, onUnusable));
    if (values.includes(undefined)) return undefined;
    // A cell of a field without a type is text in CSV, however the enum writes it.
    const texts = of.type === 'any' ? values.filter((value) => typeof value !== 'object').map(String) : [];
    return new Set([...(values as Value[]), ...texts].map(keyOf));
  };
  const checks: Check[] = [];
  const categories = field.categories?.map(({ value }) => value);
  const allowed = categories && keysOf('categories', categories, field);
  if (allowed) {
    const message = `is not one of the categories ${quoteAll(categories)}`;
    checks.push((value) => (allowed.has(keyOf(value)) ? undefined : message));
  }
  const entries = field.constraints?.enum;
  if (!entries) return checks;
  const isWholeArray = (entry: unknown): boolean =>
    Array.isArray(entry) || (typeof entry === 'string' && (field.type === 'list' || entry.startsWith('[')));
  const isOfItems = (field.type === 'array' || field.type === 'list') && !entries.some(isWholeArray);
  const item: Field = field.item ?? { name: '', type: 'any' };
  const choices =
    isOfItems && !field.item
      ? new Set((entries as Value[]).map(keyOf))
      : keysOf('enum', entries, isOfItems ? item : field);
  if (!choices) return checks;
  const message = `not one of the enum values ${quoteAll(entries)}`;
  if (isOfItems) {
    const read = field.type === 'list' ? (each: unknown) => each as Value : nestedReader(item);
    const isChoice = (each: unknown): boolean => each === null || choices.has(keyOf(read(each) ?? ''));
    return [
      ...checks,
      (value) => ((value as unknown[]).every(isChoice) ? undefined : `has an item that is ${message}`),
    ];
  }
  const stray = allowed && entries.find((entry) => !allowed.has(keyOf(casterFor(field)(entry) ?? '')));
  if (stray !== undefined)
    onUnusable(
      'wrong',
      'enum',
      `has ${quote(stray)}, which is not among the categories. Add it there, or remove it here.`,
    );
  // One bad cell gives one finding, even though both lists refuse it.
  return [(value) => checks[0]?.(value) ?? (choices.has(keyOf(value)) ? undefined : `is ${message}`)];
}

function jsonSchemaChecks(field: Field, onUnusable: OnUnusable): Check[] {
  const schema = field.constraints?.jsonSchema;
  if (!schema) return [];
  if (field.type !== 'object' && field.type !== 'array') return unsuited(field, 'jsonSchema', onUnusable);
  const skipped = (pattern: string): void =>
    onUnusable(
      'beyond',
      'jsonSchema',
      `has the pattern ${quote(pattern)}, which was not checked, as it cannot run in linear time.`,
    );
  try {
    const ajv = guardedAjv(schema, skipped);
    const validate = ajv.compile({ ...schema, $async: false });
    return [
      (value) =>
        // ajv knows no big integers, so a value that fails gets a second try with plain numbers.
        validate(value) || validate(JSON.parse(toJson(value)))
          ? undefined
          : `breaks the jsonSchema: ${ajv.errorsText(validate.errors, { dataVar: 'it' })}`,
    ];
  } catch (error) {
    const isRemote = /can't resolve reference https?:/.test(messageOf(error));
    onUnusable(
      isRemote ? 'beyond' : 'wrong',
      'jsonSchema',
      `cannot be used (${messageOf(error)}). Give a whole, valid JSON Schema.`,
    );
    return [];
  }
}

/** All inner constraints together give one finding for a cell. */
function nestedChecks(field: Field, onUnusable: OnUnusable): Check[] {
  const faultOf = (inner: Field, what: string): ((cell: unknown) => string | undefined) => {
    const read = nestedReader(inner);
    const checks = checksFor(inner, onUnusable);
    return (cell) => {
      const value = read(cell);
      if (value === null || value === undefined)
        return inner.constraints?.required ? `lacks ${what}, which is required` : undefined;
      const fault = checks
        .values()
        .map((check) => check(value))
        .find(Boolean);
      return fault && `has ${what} ${quote(cell)} that ${fault}`;
    };
  };
  if (field.type === 'array' && field.item) {
    const fault = faultOf(field.item, 'an item');
    const { unique } = field.item.constraints ?? {};
    const repeats = (items: Value[]): string | undefined =>
      unique && new Set(items.map(keyOf)).size < items.length ? 'repeats an item' : undefined;
    return [(value) => (value as unknown[]).values().map(fault).find(Boolean) ?? repeats(value as Value[])];
  }
  const faults = (field.properties ?? []).map(
    (inner) => [inner.name, faultOf(inner, `the property ${quote(inner.name)}`)] as const,
  );
  return faults.length === 0
    ? []
    : [
        (value) =>
          faults
            .values()
            .map(([name, fault]) => fault(own(value as JsonObject, name)))
            .find(Boolean),
      ];
}
