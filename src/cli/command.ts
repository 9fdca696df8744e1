import { relative } from 'node:path';
import { type Log, printable } from '../base/log.ts';
import { unicodeEscape } from '../base/markup.ts';
import type { CheckedOptions } from '../options/check.ts';

/** Runs a command, and gives its exit code. */
export type Run = (args: string[], options: CheckedOptions, log: Log) => Promise<number>;

/** Prints lines of a result. They may hold strangers' text. */
export function print(...lines: string[]): void {
  // A line that starts with "::" is a command to GitHub Actions.
  process.stdout.write(lines.map((line) => `${printable(line).replace(/^(\s*):(?=:)/, '$1: ')}\n`).join(''));
}

/** Prints JSON that is safe on a terminal too. */
export function printJson(value: unknown): void {
  process.stdout.write(
    `${JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]|#(?=#\[)/g, unicodeEscape)}\n`,
  );
}

/** A path as short as it can be shown. */
export function near(path: string): string {
  const from = relative(process.cwd(), path);
  return from.startsWith('..') ? path : from || '.';
}
