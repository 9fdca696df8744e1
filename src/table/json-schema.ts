import { createRequire } from 'node:module';
import type { Ajv, Options } from 'ajv';
import { partMatcher } from './pattern.ts';

const load = createRequire(import.meta.url);

/**
 * An ajv for a stranger's JSON Schema, whose patterns run in linear time. One that cannot is passed to `onSkipped`,
 * and then matches anything.
 */
export function guardedAjv(
  schema: Record<string, unknown>,
  onSkipped: (pattern: string) => void,
  options: Options = {},
): Ajv {
  const regExp = (pattern: string): { test(text: string): boolean } => {
    const matcher = partMatcher(pattern);
    if (!('test' in matcher)) onSkipped(pattern);
    // ajv tells patterns apart by their text.
    return Object.assign({ test: 'test' in matcher ? matcher.test : () => true }, { toString: () => pattern });
  };
  const draft = /(2019|2020)-\d\d/.exec(String(schema.$schema))?.[1];
  const Class: typeof Ajv = load(draft ? `ajv/dist/${draft}` : 'ajv').default;
  const ajv = new Class({
    strict: false,
    logger: false,
    validateSchema: false,
    code: { regExp: Object.assign(regExp, { code: 'regExp' }) },
    ...options,
  });
  // Draft 4 spelled $id this way, and ajv refuses it.
  ajv.removeKeyword('id');
  load('ajv-formats').default(ajv, { mode: 'fast', keywords: false });
  return ajv;
}
