import { STRINGS } from '../site/strings.ts';
import { printJson, type Run } from './command.ts';

export const run: Run = async () => {
  printJson(STRINGS);
  return 0;
};
