import { basename } from 'node:path';
import { init } from '../authoring/api.ts';
import { counted } from '../base/text.ts';
import { hasFailures } from '../portal/summary.ts';
import { print, printJson, type Run } from './command.ts';
import { findingLines } from './findings.ts';

export const run: Run = async (inputs, { json, ...options }, log) => {
  const result = await init(inputs, options, log);
  const { file, added, updated, skipped, report } = result;
  if (json) printJson(result);
  else if (options.dictionary)
    print(
      `${basename(file)}: rows for ${counted(added.length, 'file')} added. Open it in a spreadsheet, and fill in titles and descriptions.`,
    );
  else {
    print(`${basename(file)}: ${counted(added.length, 'resource')} added, ${updated.length} updated.`);
    print(...report.packages.flatMap((each) => findingLines({ ...each, source: basename(file) }, true)));
    if (added.length > 0)
      print('Next, look over the inferred types, and add a "title", a "description" and "licenses" if it has none.');
  }
  return skipped.length > 0 || hasFailures(report.packages) ? 1 : 0;
};
