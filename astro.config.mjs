import { defineConfig } from 'astro/config';
import datashelf from './src/index.ts';

// For `astro build` and `astro dev`. The portal's title and look are set in datapackage.json.
export default defineConfig({
  integrations: [datashelf({ source: 'catalog.csv' })],
});
