import { counted } from '../base/text.ts';
import { fix } from '../fix/fix.ts';
import { statusCounts } from '../portal/summary.ts';
import { near, print, printJson, type Run } from './command.ts';
import { findingLines } from './findings.ts';

export const run: Run = async (sources, { json, ...options }, log) => {
  const result = await fix(sources, options, log);
  if (json) {
    printJson(result);
    return 0;
  }
  const { changed, report } = result;
  for (const { file, changes } of changed) print(`${near(file)}:`, ...changes.map((change) => `  ${change}`));
  const left = report.packages.filter(({ findings }) => findings.length > 0);
  if (left.length > 0) print('', 'Left for a person:');
  for (const each of left) print(...findingLines(each, left.length === 1));
  const done = `${counted(changed.length, 'file')} ${options.dryRun ? 'would change. Then' : 'changed. Now'}`;
  print('', `${changed.length === 0 ? 'Nothing to change.' : done} ${statusCounts(report.packages)}`);
  return 0;
};
