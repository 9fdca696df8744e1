import type { FindingLog } from '../base/findings.ts';
import type { JsonObject } from '../base/json.ts';

/** A place in a descriptor, such as `resources[0].schema`, and the log that findings about it go to. */
export class Place {
  readonly log: FindingLog;
  readonly path: string;
  readonly resource: string | undefined;

  constructor(log: FindingLog, path = '', resource?: string) {
    this.log = log;
    this.path = path;
    this.resource = resource;
  }

  at(...keys: (string | number)[]): Place {
    const path = keys.reduce<string>(
      (above, key) => (typeof key === 'number' ? `${above}[${key}]` : above ? `${above}.${key}` : key),
      this.path,
    );
    return new Place(this.log, path, this.resource);
  }

  of(resource: string): Place {
    return new Place(this.log, this.path, resource);
  }

  /** Each message is the rest of a sentence that starts with the place. */
  error(message: string): void {
    this.log.error('descriptor-error', this.#sentence(message), { resource: this.resource });
  }

  warn(message: string): void {
    this.log.warn('descriptor-warning', this.#sentence(message), { resource: this.resource });
  }

  unchecked(message: string): void {
    this.log.warn('not-checked', this.#sentence(message), { resource: this.resource });
  }

  /** Reports an old spelling here, and what to write today. */
  old(today: string): void {
    this.log.warn('old-spelling', this.#sentence(`is an old or non-standard spelling. Write ${today} instead.`), {
      resource: this.resource,
    });
  }

  /** Moves a property of the object here to its current name, unless that is taken. */
  rename(object: JsonObject, from: string, to: string): void {
    if (object[from] === undefined || object[to] !== undefined) return;
    object[to] = object[from];
    delete object[from];
    this.at(from).old(`"${to}"`);
  }

  /** Makes a list of a single value. */
  wantList(object: JsonObject, key: string): void {
    if (object[key] === undefined || Array.isArray(object[key])) return;
    object[key] = [object[key]];
    this.at(key).error('must be a list. Put [ ] around it.');
  }

  #sentence(message: string): string {
    return `${this.path || 'The descriptor'} ${message}`;
  }
}
