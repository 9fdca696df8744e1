import { remove } from '../authoring/api.ts';
import { near, print, printJson, type Run } from './command.ts';

export const run: Run = async ([name = ''], { json, ...options }) => {
  const result = await remove(name, options);
  if (json) printJson(result);
  else print(`Removed ${result.removed.join(', ')} from ${near(result.catalog)}. Build or push to unpublish it.`);
  return 0;
};
