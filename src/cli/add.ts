import { add } from '../authoring/api.ts';
import { hasFailures } from '../portal/summary.ts';
import { near, print, printJson, type Run } from './command.ts';
import { findingLines } from './findings.ts';

export const run: Run = async ([source = ''], { json, ...options }, log) => {
  const result = await add(source, options, log);
  const { catalog, url, added, listed, report } = result;
  const isInvalid = hasFailures(report.packages) && report.packages.every(({ status }) => status !== 'unavailable');
  if (json) printJson(result);
  else {
    print(...report.packages.flatMap((each) => findingLines(each, report.packages.length === 1)));
    if (added) print(`Added ${url} to ${near(catalog)}. Build or push to publish it.`);
    else if (listed) print(`${url} is in ${near(catalog)} already.`);
    else print(`${url} was not added. Mend it${isInvalid ? ', or add --force to list it with its errors' : ' first'}.`);
  }
  return listed ? 0 : 1;
};
