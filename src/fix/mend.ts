import { FindingLog } from '../base/findings.ts';
import { isObject, type JsonObject, listOf, stringsOf } from '../base/json.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { hasOwnProfile } from '../descriptor/custom-profile.ts';
import { Place } from '../descriptor/place.ts';
import { listOfFieldsIn, nameOf, withoutDotSlash } from '../descriptor/resource.ts';
import { patternMeantBy, sameButForCase } from '../descriptor/schema.ts';
import { tidy } from '../descriptor/tidy.ts';
import { unwrapDraft, upgradePackage } from '../descriptor/upgrade-package.ts';
import { adoptKeys, upgradeDialect, upgradeResource } from '../descriptor/upgrade-resource.ts';
import { upgradeSchema } from '../descriptor/upgrade-schema.ts';
import type { Finding } from '../model/finding.ts';

/** For each object, the old name of each property that was renamed, by its new one. */
export type Renames = WeakMap<object, Map<string, string>>;

/** Makes the mends that are certain, in place. They are the reader's own upgrades, and the settings that findings give. */
export class Mender {
  readonly renames: Renames = new WeakMap();
  readonly #place = new Place(new FindingLog(), '', {
    onRename: (object, from, to) => {
      const known = this.renames.get(object) ?? new Map<string, string>();
      this.renames.set(object, known.set(to, known.get(from) ?? from));
    },
  });

  /** `name` is what the portal calls the package, and `findings` what it found there. */
  package(descriptor: JsonObject, name: string, isNpm: boolean, findings: Finding[]): void {
    const place = this.#place;
    if (hasOwnProfile(descriptor)) {
      for (const [at, resource] of listOf(descriptor.resources).entries())
        if (isObject(resource)) applySettings(resource, nameOf(resource, at), findings);
      return;
    }
    // npm reads "author", "license" and "dependencies" by its own rules.
    if (!isNpm) unwrapDraft(descriptor, place);
    tidy(descriptor, [], place);
    if (!isNpm) upgradePackage(descriptor, place, false);
    descriptor.name ??= slugify(withoutSecrets(name), 'package');
    const resources = listOf(descriptor.resources);
    const namer = new Namer();
    for (const resource of resources) if (isObject(resource) && resource.name) namer.take(String(resource.name));
    for (const [at, resource] of resources.entries()) {
      if (!isObject(resource)) continue;
      const known = nameOf(resource, at);
      // As it is: keys and views may refer to it by the name that it has had so far.
      if (resource.name === undefined || resource.name === '') resource.name = namer.take(known);
      this.#resource(resource);
      applySettings(resource, known, findings);
    }
  }

  #resource(resource: JsonObject): void {
    upgradeResource(resource, this.#place);
    const plain = (path: unknown): unknown => (typeof path === 'string' ? withoutDotSlash(path) : path);
    if (resource.path !== undefined)
      resource.path = Array.isArray(resource.path) ? resource.path.map(plain) : plain(resource.path);
    if (Array.isArray(resource.schema)) resource.schema = { fields: resource.schema };
    if (isObject(resource.dialect)) this.dialect(resource.dialect);
    if (isObject(resource.schema) && !('$ref' in resource.schema)) {
      adoptKeys(resource, resource.schema, this.#place);
      this.schema(resource.schema);
    }
  }

  dialect(dialect: JsonObject): void {
    tidy(dialect, [], this.#place);
    upgradeDialect(dialect, this.#place);
  }

  schema(schema: JsonObject): void {
    const misnamed = schema.fields === undefined ? listOfFieldsIn(schema) : undefined;
    if (misnamed !== undefined) this.#place.move(schema, misnamed, 'fields');
    // Without fields it is a JSON Schema, or past mending.
    if (schema.fields === undefined) return;
    tidy(schema, [], this.#place);
    upgradeSchema(schema, this.#place);
    const names = stringsOf(
      listOf(schema.fields)
        .filter(isObject)
        .map(({ name }) => name),
    );
    if (Array.isArray(schema.primaryKey))
      schema.primaryKey = schema.primaryKey.map((key) => sameButForCase(key, names) ?? key);
    for (const field of listOf(schema.fields).filter(isObject)) {
      const { type, format } = field;
      if (typeof format === 'string' && (type === 'date' || type === 'time' || type === 'datetime'))
        field.format = patternMeantBy(format, type) ?? format;
    }
  }
}

function applySettings(resource: JsonObject, name: string, findings: Finding[]): void {
  for (const { setting, fixable } of findings.filter((finding) => finding.resource === name)) {
    const [[key, inner] = [], value] = (fixable && setting) || [];
    if (key === undefined) continue;
    if (inner === undefined) resource[key] = value;
    else resource[key] = Object.assign(isObject(resource[key]) ? resource[key] : {}, { [inner]: value });
  }
}
