/** Every kind of finding. docs/findings.md explains each. */
export const FINDING_CODES = [
  'descriptor-error',
  'unsafe-path',
  'source-error',
  'encoding-error',
  'hash-count',
  'byte-count',
  'missing-label',
  'extra-label',
  'incorrect-label',
  'duplicate-label',
  'missing-cell',
  'extra-cell',
  'type-error',
  'constraint-error',
  'unique-error',
  'primary-key',
  'foreign-key',
  'not-checked',
  'limit-reached',
  'stale-copy',
  'cache-used',
  'detected-setting',
  'blank-row',
  'data-warning',
  'old-spelling',
  'descriptor-warning',
  'duplicate-id',
  'dependency-missing',
] as const;

export type FindingCode = (typeof FINDING_CODES)[number];
export type Severity = 'error' | 'warning';
export type Status = 'valid' | 'incomplete' | 'invalid' | 'unavailable';

export interface Finding {
  severity: Severity;
  code: FindingCode;
  message: string;
  resource?: string;
  /** The record of the source, from 1, header included. */
  row?: number;
  field?: string;
  /** `datashelf fix` mends it. */
  fixable?: boolean;
  /** The mend, where it is to set one property of the resource: the keys that lead to it, and the value. */
  setting?: [path: string[], value: unknown];
}

/** All findings of one code in one field: an exact count, and the first few. */
export interface FindingGroup {
  severity: Severity;
  code: FindingCode;
  resource?: string;
  field?: string;
  count: number;
  examples: { message: string; row?: number; fixable?: boolean }[];
}

export interface Findings {
  /** The first 100 of each code in each resource. */
  list: Finding[];
  groups: FindingGroup[];
}

/** What the findings mean for someone who wants the data. */
export interface Verdict {
  kind: VerdictKind;
  /** The rows that were read, and those of them that have an error. */
  rows?: number;
  faultyRows?: number;
}

/** The gravest first. */
export const VERDICTS = [
  'unavailable',
  'missing',
  'faults',
  'mismatch',
  'unchecked',
  'slips',
  'inferred',
  'files',
  'checked',
] as const;
export type VerdictKind = (typeof VERDICTS)[number];
