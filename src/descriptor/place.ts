import type { FindingLog } from '../base/findings.ts';
import type { JsonObject } from '../base/json.ts';
import type { FindingCode, Severity } from '../model/finding.ts';

export interface PlaceContext {
  resource?: string;
  /** `fix` leaves it alone: it is in a remote file, or its spelling is for a profile of its own to decide. */
  isUneditable?: boolean;
  /** Set for `fix`: only what is certain and loses nothing is changed, and each renaming is told. */
  onRename?(object: JsonObject, from: string, to: string): void;
}

/** A place in a descriptor, such as `resources[0].schema`, and the log that findings about it go to. */
export class Place {
  readonly log: FindingLog;
  readonly path: string;
  readonly #context: PlaceContext;

  constructor(log: FindingLog, path = '', context: PlaceContext = {}) {
    this.log = log;
    this.path = path;
    this.#context = context;
  }

  get resource(): string | undefined {
    return this.#context.resource;
  }

  get isMending(): boolean {
    return this.#context.onRename !== undefined;
  }

  at(...keys: (string | number)[]): Place {
    const path = keys.reduce<string>(
      (above, key) => (typeof key === 'number' ? `${above}[${key}]` : above ? `${above}.${key}` : key),
      this.path,
    );
    return new Place(this.log, path, this.#context);
  }

  with(context: PlaceContext, path = this.path): Place {
    return new Place(this.log, path, {
      ...this.#context,
      ...context,
      isUneditable: this.#context.isUneditable || context.isUneditable,
    });
  }

  of(resource: string): Place {
    return this.with({ resource });
  }

  /** Each message is the rest of a sentence that starts with the place. `isCertain`: there is one mend, which `fix` makes. */
  error(message: string, isCertain = false): void {
    this.#report('error', 'descriptor-error', message, isCertain);
  }

  warn(message: string, isCertain = false): void {
    this.#report('warning', 'descriptor-warning', message, isCertain);
  }

  unchecked(message: string): void {
    this.#report('warning', 'not-checked', message, false);
  }

  /** Reports an old spelling here, and what to write today. */
  old(today: string, isCertain = true): void {
    this.#report('warning', 'old-spelling', `is an old or non-standard spelling. Write ${today} instead.`, isCertain);
  }

  /** Moves a property of the object here to its current name, unless that is taken. */
  rename(object: JsonObject, from: string, to: string): void {
    if (this.move(object, from, to)) this.at(from).old(`"${to}"`);
  }

  /** The same without a finding. False if there was nothing to move, or no room. */
  move(object: JsonObject, from: string, to: string): boolean {
    if (object[from] === undefined || object[to] !== undefined) return false;
    object[to] = object[from];
    delete object[from];
    this.#context.onRename?.(object, from, to);
    return true;
  }

  /** Makes a list of a single value. */
  wantList(object: JsonObject, key: string): void {
    const value = object[key];
    if (value === undefined || Array.isArray(value)) return;
    // Text in place of a list of fields or resources is something else than one of them.
    const isCertain =
      typeof value === 'object' || (typeof value === 'string' && /^(?:licenses|sources|contributors)$/.test(key));
    if (isCertain || !this.isMending) object[key] = [value];
    this.at(key).error('must be a list. Put [ ] around it.', isCertain);
  }

  #report(severity: Severity, code: FindingCode, message: string, isCertain: boolean): void {
    const place = { resource: this.resource, fixable: (isCertain && !this.#context.isUneditable) || undefined };
    this.log[severity === 'error' ? 'error' : 'warn'](code, `${this.path || 'The descriptor'} ${message}`, place);
  }
}
