import { clip, counted } from '../base/text.ts';
import { search } from '../registry/api.ts';
import { print, printJson, type Run } from './command.ts';

export const run: Run = async (terms, { json, ...options }, log) => {
  const results = await search(terms, options, log);
  if (json) printJson(results);
  else {
    for (const { name, version, title, status, fields } of results) {
      print(`${name}${version ? `@${version}` : ''}  ${clip(title, 80)}${status === 'valid' ? '' : ` (${status})`}`);
      if (fields.length > 0)
        print(`    fields: ${clip(fields.map(({ resource, field }) => `${resource}.${field}`).join(', '), 200)}`);
    }
    print(`${counted(results.length, 'package')} found.`);
  }
  return 0;
};
