import { counted } from '../base/text.ts';
import { clone, get } from '../registry/api.ts';
import { near, print, printJson, type Run } from './command.ts';

function saving(save: typeof get): { run: Run } {
  return {
    async run([name = ''], { json, ...options }, log) {
      const result = await save(name, options, log);
      if (json) printJson(result);
      else
        print(
          `Saved ${result.name}${result.version ? `@${result.version}` : ''} in ${near(result.folder)} (${counted(result.files.length, 'file')}).`,
        );
      return 0;
    },
  };
}

/** Two commands that differ only in whether the data comes along. */
export const SAVE_COMMANDS = { get: saving(get), clone: saving(clone) };
