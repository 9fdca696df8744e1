import type { ValidateFunction } from 'ajv';
import { attempt, messageOf, ReadError, UsageError } from '../base/errors.ts';
import { isObject, type JsonObject } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote } from '../base/text.ts';
import { guardedAjv } from '../table/json-schema.ts';
import type { Place } from './place.ts';
import { keysOf, reword } from './validate.ts';

const OFFICIAL =
  /^https?:\/\/(?:datapackage\.org\/profiles\/|(?:specs\.|schemas\.)?frictionlessdata\.io\/|json-schema\.org\/)/i;
const MOST_PARTS = 50;
/** A profile that the package names without a URL is looked for in this make-believe folder, which is the package's. */
const BESIDE = 'package:/';

/** Loads a JSON or YAML file that the package refers to. */
export type LoadDocument = (reference: string) => Promise<{ value: unknown; slip?: string; location: string }>;

/** The custom profile that an object names, if it names one. `$schema` counts only at the root of a file. */
export function customProfileOf(object: JsonObject, isRoot: boolean): string | undefined {
  const named = (isRoot ? object.$schema : undefined) ?? object.profile;
  return typeof named === 'string' && !OFFICIAL.test(named) && (isUrl(named) || named.endsWith('.json'))
    ? named
    : undefined;
}

/** Fetches a profile and checks the object, as its author wrote it, against it. */
export async function applyProfile(
  object: JsonObject,
  profile: string,
  load: LoadDocument,
  place: Place,
): Promise<void> {
  const name = quote(withoutSecrets(profile));
  const skipped = new Set<string>();
  const errors = await attempt(async () => {
    try {
      const validate = await compile(profile, load, skipped);
      return validate(object) ? [] : (validate.errors ?? []);
    } catch (error) {
      if (error instanceof ReadError || error instanceof UsageError) throw error;
      throw new ReadError('failed', `It is not a usable JSON Schema (${messageOf(error)}).`);
    }
  });
  if (errors instanceof ReadError) {
    if (errors.fault === 'unsafe') place.log.unread(errors, { resource: place.resource });
    else place.unchecked(`was not checked against its profile ${name}. ${errors.message}`);
    return;
  }
  if (skipped.size > 0)
    place.unchecked(
      `was not checked against the pattern ${quote([...skipped][0])} of its profile, which cannot run in linear time.`,
    );
  // A failed choice comes with the errors of every branch. One slip gets one message.
  const choices = errors.filter(({ keyword }) => keyword === 'anyOf' || keyword === 'oneOf');
  const distinct = errors.filter(
    (error) =>
      error.keyword !== 'if' &&
      !choices.some(
        (choice) =>
          choice !== error &&
          `${error.instancePath}/`.startsWith(`${choice.instancePath}/`) &&
          errors.indexOf(choice) > errors.indexOf(error) &&
          (error.schemaPath.startsWith(choice.schemaPath) || !error.schemaPath.startsWith('#/allOf')),
      ),
  );
  const told = place.log.findings.list.filter(({ code }) => code === 'descriptor-error').map(({ message }) => message);
  for (const [, [error]] of Map.groupBy(
    distinct,
    (each) => `${each.instancePath} ${each.params.missingProperty ?? each.params.additionalProperty}`,
  )) {
    if (!error) continue;
    const here = place.at(...keysOf(error));
    const words = reword(error);
    const isTold = told.some((message) =>
      error.keyword === 'required'
        ? message === `${here.path || 'The descriptor'} ${words}`
        : message.startsWith(`${here.path} `),
    );
    if (!isTold) here.error(`${words} The profile ${name} asks for that.`);
  }
}

async function compile(profile: string, load: LoadDocument, skipped: Set<string>): Promise<ValidateFunction> {
  let parts = 0;
  const loadSchema = async (address: string): Promise<JsonObject> => {
    // Our own profiles have been applied already, and stand in for the official ones.
    if (OFFICIAL.test(address)) return {};
    if (++parts > MOST_PARTS) throw new ReadError('failed', `It refers to more than ${MOST_PARTS} other files.`);
    const { value } = await load(address.replace(BESIDE, ''));
    if (!isObject(value)) throw new ReadError('failed', 'It is not a JSON object.');
    return { ...value, $id: address, $async: false };
  };
  const root = await loadSchema(isUrl(profile) ? profile.replace(/#.*/, '') : BESIDE + profile);
  return guardedAjv(root, (pattern) => skipped.add(pattern), {
    allErrors: true,
    verbose: true,
    loadSchema,
  }).compileAsync(root);
}

/** Such a profile may well ask for the old spellings. */
export function hasOwnProfile(descriptor: JsonObject): boolean {
  return customProfileOf(descriptor, true) !== undefined;
}
