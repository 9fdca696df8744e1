import { cachePlaceOf } from '../options/check.ts';
import { runBuild } from '../portal/build.ts';
import { reportToActions } from '../portal/github-actions.ts';
import { hasFailures, newsLines, summaryLines } from '../portal/summary.ts';
import { near, print, type Run } from './command.ts';

export const run: Run = async ([source], options, log) => {
  const { out, listings, notes, remarks, news } = await runBuild({ ...options, source }, log);
  const where = near(out);
  for (const note of notes) log.warn(note);
  const next = options.portable
    ? `Open ${where}/index.html in a browser.`
    : 'Publish that folder, or add --portable to open it from disk.';
  print(...summaryLines(listings), ...newsLines(news), ...remarks, `The site is in ${where}. ${next}`);
  reportToActions(listings, process.stdout, cachePlaceOf(options), news);
  return options.strict && hasFailures(listings) ? 1 : 0;
};
