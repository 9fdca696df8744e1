import { STRINGS } from '../site/strings.ts';
import { translationFor } from '../site/translations/index.ts';
import { printJson, type Run } from './command.ts';

export const run: Run = async (_args, { language = 'en' }) => {
  printJson((await translationFor(language)) ?? STRINGS);
  return 0;
};
