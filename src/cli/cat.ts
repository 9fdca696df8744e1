import { cat } from '../registry/api.ts';
import { printJson, type Run } from './command.ts';

export const run: Run = async ([name = ''], { json, ...options }, log) => {
  printJson(await cat(name, options, log));
  return 0;
};
