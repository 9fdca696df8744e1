export { search } from './engine.ts';
export { searchPage } from './page.ts';
export { suggest } from './suggest.ts';
