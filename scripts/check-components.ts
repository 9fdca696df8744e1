// Type-checks the .astro components, which tsc cannot read.
import { join } from 'node:path';
import { check } from '@astrojs/check';

const hasFaults = await check({
  root: join(import.meta.dirname, '..'),
  tsconfig: 'tsconfig.json',
  minimumFailingSeverity: 'warning',
  minimumSeverity: 'warning',
});
process.exit(hasFaults ? 1 : 0);
