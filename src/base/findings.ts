import type { Finding, FindingCode, FindingGroup, Findings, Severity, Status } from '../model/finding.ts';
import type { ReadError, ReadFault } from './errors.ts';
import { compact } from './json.ts';

const LISTED_PER_CODE = 100;
const EXAMPLES_PER_GROUP = 5;
/** These are about the descriptor: each says something else, so examples cannot stand for the rest. */
const SHOWN_IN_FULL = new Set<FindingCode>([
  'descriptor-error',
  'descriptor-warning',
  'old-spelling',
  'not-checked',
  'data-warning',
]);
const LEAVE_UNCHECKED = new Set<FindingCode>(['not-checked', 'limit-reached', 'stale-copy']);

const FINDING_FOR: Record<ReadFault, [Severity, FindingCode]> = {
  missing: ['error', 'source-error'],
  failed: ['error', 'source-error'],
  unsafe: ['error', 'unsafe-path'],
  skipped: ['warning', 'not-checked'],
  limit: ['warning', 'limit-reached'],
};

type Place = Pick<Finding, 'resource' | 'row' | 'field' | 'fixable' | 'setting'>;
/**
 * A function is called only if the finding is kept, so a million bad cells cost a count each. It is called when the
 * findings are asked for, so it may draw on what the rest of the table showed.
 */
type Message = string | (() => string);

/** Collects findings in bounded memory, with exact totals. */
export class FindingLog {
  readonly #list: Finding[] = [];
  readonly #groups = new Map<string, FindingGroup>();
  readonly #listed = new Map<string, number>();
  readonly #unworded: (() => void)[] = [];

  error(code: FindingCode, message: Message, place: Place = {}): void {
    this.#add('error', code, message, place);
  }

  warn(code: FindingCode, message: Message, place: Place = {}): void {
    this.#add('warning', code, message, place);
  }

  /** Records why something could not be read. */
  unread(error: ReadError, place: Place = {}, lead = ''): void {
    this.#add(...FINDING_FOR[error.fault], lead + error.message, place);
  }

  /** Takes over the findings of another log, as those of `resource` if one is given. */
  merge({ list, groups }: Findings, resource?: string): void {
    const placed = resource === undefined ? {} : { resource };
    for (const finding of list) {
      if (this.#mayList(finding.code, resource ?? finding.resource)) this.#list.push({ ...finding, ...placed });
    }
    for (const group of groups) {
      const ours = this.#group(group.severity, group.code, { ...group, ...placed });
      ours.count += group.count;
      ours.examples = [...ours.examples, ...group.examples].slice(0, examplesOf(group.code));
    }
  }

  get findings(): Findings {
    for (const word of this.#unworded.splice(0)) word();
    return { list: this.#list, groups: [...this.#groups.values()] };
  }

  #add(severity: Severity, code: FindingCode, message: Message, place: Place): void {
    const group = this.#group(severity, code, place);
    group.count++;
    const listed = this.#mayList(code, place.resource);
    const shown = group.examples.length < examplesOf(code);
    if (!listed && !shown) return;
    const text = typeof message === 'string' ? message : '';
    const finding = compact({ severity, code, message: text, ...place });
    const example = compact({ message: text, row: place.row, fixable: place.fixable });
    if (listed) this.#list.push(finding);
    if (shown) group.examples.push(example);
    if (typeof message === 'string') return;
    this.#unworded.push(() => {
      finding.message = message();
      example.message = finding.message;
    });
  }

  #mayList(code: FindingCode, resource: string | undefined): boolean {
    const key = resource === undefined ? code : `${code} ${resource}`;
    const count = this.#listed.get(key) ?? 0;
    if (count < LISTED_PER_CODE) this.#listed.set(key, count + 1);
    return count < LISTED_PER_CODE;
  }

  #group(severity: Severity, code: FindingCode, { resource, field }: Place): FindingGroup {
    const key = `${severity}\0${code}\0${resource}\0${field}`;
    let group = this.#groups.get(key);
    if (!group) {
      group = compact({ severity, code, resource, field, count: 0, examples: [] });
      this.#groups.set(key, group);
    }
    return group;
  }
}

function examplesOf(code: FindingCode): number {
  return SHOWN_IN_FULL.has(code) ? LISTED_PER_CODE : EXAMPLES_PER_GROUP;
}

/** The finding means that something was left unchecked. */
export function leavesUnchecked({ code }: { code: FindingCode }): boolean {
  return LEAVE_UNCHECKED.has(code);
}

/** The status of something whose descriptor was read. */
export function statusOf(groups: FindingGroup[]): Status {
  if (groups.some((group) => group.severity === 'error')) return 'invalid';
  return groups.some(leavesUnchecked) ? 'incomplete' : 'valid';
}

/** How many findings of one severity there are. */
export function countOf(groups: FindingGroup[], severity: Severity): number {
  return groups.reduce((sum, group) => sum + (group.severity === severity ? group.count : 0), 0);
}

/** A finding's message, which says so if `fix` mends it. */
export function messageWithFix({ message, fixable }: Pick<Finding, 'message' | 'fixable'>): string {
  return fixable ? `${message} "datashelf fix" mends this.` : message;
}
