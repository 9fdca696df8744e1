import { LOOK_OPTIONS, type OptionName, READ_OPTIONS } from '../options/table.ts';
import type { Run } from './command.ts';

export interface Command {
  /** Its arguments as help shows them. */
  usage: string;
  /** The fewest and the most arguments. */
  arity: [number, number];
  about: string;
  options: OptionName[];
  load(): Promise<{ run: Run }>;
}

const ANY = Number.POSITIVE_INFINITY;
const FROM_REGISTRY: OptionName[] = ['registry', 'json', ...READ_OPTIONS];

/** Every command. Each is loaded only when it is run. */
export const COMMANDS: Record<string, Command> = {
  build: {
    usage: '[SOURCE]',
    arity: [0, 1],
    about: 'Build the portal',
    options: [
      'out',
      'site',
      'portable',
      'mirror',
      'strict',
      'history',
      'newHistory',
      'loose',
      ...LOOK_OPTIONS,
      ...READ_OPTIONS,
    ],
    load: () => import('./build.ts'),
  },
  validate: {
    usage: '[SOURCE...]',
    arity: [0, ANY],
    about: 'Check packages without building',
    options: ['json', 'shard', 'loose', ...READ_OPTIONS],
    load: () => import('./validate.ts'),
  },
  dev: {
    usage: '[SOURCE]',
    arity: [0, 1],
    about: 'Serve the portal, and follow changes',
    options: ['port', 'loose', ...LOOK_OPTIONS, ...READ_OPTIONS],
    load: () => import('./dev.ts'),
  },
  fix: {
    usage: '[SOURCE...]',
    arity: [0, ANY],
    about: 'Mend what is certain in local descriptors',
    options: ['dryRun', 'json', ...READ_OPTIONS],
    load: () => import('./fix.ts'),
  },
  export: {
    usage: 'SOURCE',
    arity: [1, 1],
    about: 'Write the tables as SQLite, CSV, JSON Lines or Parquet, or to Elasticsearch',
    options: ['to', 'out', 'force', 'verbatim', 'loose', 'json', ...READ_OPTIONS],
    load: () => import('./export.ts'),
  },
  init: {
    usage: '[FILE|GLOB|URL...]',
    arity: [0, ANY],
    about: 'Describe data files in a datapackage.json',
    options: ['name', 'title', 'dictionary', 'growing', 'json', ...READ_OPTIONS],
    load: () => import('./init.ts'),
  },
  add: {
    usage: 'SOURCE',
    arity: [1, 1],
    about: 'Check a package, and list it in the catalog',
    options: ['catalog', 'name', 'owner', 'keywords', 'force', 'json', ...READ_OPTIONS],
    load: () => import('./add.ts'),
  },
  remove: {
    usage: 'NAME',
    arity: [1, 1],
    about: 'Take a package out of the catalog',
    options: ['catalog', 'json', ...READ_OPTIONS],
    load: () => import('./remove.ts'),
  },
  search: {
    usage: 'TERMS...',
    arity: [0, ANY],
    about: 'Find packages in a portal',
    options: FROM_REGISTRY,
    load: () => import('./search.ts'),
  },
  cat: {
    usage: 'NAME',
    arity: [1, 1],
    about: "Print a package's descriptor",
    options: FROM_REGISTRY,
    load: () => import('./cat.ts'),
  },
  get: {
    usage: 'NAME',
    arity: [1, 1],
    about: "Save a package's descriptor",
    options: ['out', 'force', ...FROM_REGISTRY],
    load: () => import('./save.ts').then(({ SAVE_COMMANDS }) => SAVE_COMMANDS.get),
  },
  clone: {
    usage: 'NAME',
    arity: [1, 1],
    about: 'Save a package with its data',
    options: ['out', 'force', ...FROM_REGISTRY],
    load: () => import('./save.ts').then(({ SAVE_COMMANDS }) => SAVE_COMMANDS.clone),
  },
  install: {
    usage: '[NAME...]',
    arity: [0, ANY],
    about: 'Install packages into data_modules',
    options: ['save', 'data', 'force', ...FROM_REGISTRY],
    load: () => import('./install.ts'),
  },
  strings: {
    usage: '',
    arity: [0, 0],
    about: 'Print all interface text, to translate',
    options: ['language'],
    load: () => import('./strings.ts'),
  },
};
