import { STRINGS } from '../language/strings.ts';
import { translationFor } from '../language/translations/index.ts';
import { printJson, type Run } from './command.ts';

export const run: Run = async (_args, { language = 'en' }) => {
  printJson((await translationFor(language)) ?? STRINGS);
  return 0;
};
