import { install } from '../registry/api.ts';
import { near, print, printJson, type Run } from './command.ts';

export const run: Run = async (names, { json, ...options }, log) => {
  const installed = await install(names, options, log);
  if (json) printJson(installed);
  else {
    print(
      ...installed.map(
        ({ name, version, folder, changed }) =>
          `${changed ? 'Installed' : 'Kept'} ${name}${version ? `@${version}` : ''} in ${near(folder)}`,
      ),
    );
    if (installed.some(({ data }) => !data)) print('The descriptors link to the data. Add --data to download it too.');
  }
  return 0;
};
