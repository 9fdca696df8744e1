import { defaultCatalog } from '../catalog/find.ts';
import { reportOf } from '../metadata/report.ts';
import { cachePlaceOf } from '../options/check.ts';
import { reportToActions } from '../portal/github-actions.ts';
import { hasFailures, statusCounts } from '../portal/summary.ts';
import { reportFor, runValidation } from '../portal/validate.ts';
import { print, printJson, type Run } from './command.ts';
import { findingLines } from './findings.ts';

export const run: Run = async (args, options, log) => {
  const validation = await runValidation(args.length > 0 ? args : [defaultCatalog('.')], options, log);
  const { listings, packageOf } = validation;
  if (options.json) printJson(reportFor(validation));
  else {
    for (const listing of listings) print(...findingLines(reportOf(packageOf(listing), false), listings.length === 1));
    print('', statusCounts(listings));
  }
  reportToActions(listings, options.json ? process.stderr : process.stdout, cachePlaceOf(options));
  return hasFailures(listings) ? 1 : 0;
};
