import { datashelf } from './portal/astro/integration.ts';

export default datashelf;
export { type AddOptions, add, type InitOptions, init, type RemoveOptions, remove } from './authoring/api.ts';
export type { Added } from './authoring/catalog-edit.ts';
export { ReadError, UsageError } from './base/errors.ts';
export type { Log } from './base/log.ts';
export {
  type Exported,
  type ExportedTable,
  type ExportFormat,
  type ExportOptions,
  exportData,
} from './export/export.ts';
export { type Fixed, type FixOptions, fix } from './fix/fix.ts';
export type { Finding, FindingCode, Status } from './model/finding.ts';
export type { PackageReport, Report, ResourceReport } from './model/report.ts';
export type {
  IntegrationOptions,
  NavigationLink,
  RegistryOptions,
  SiteOptions,
  ValidateOptions,
} from './options/table.ts';
export { build } from './portal/build.ts';
export { validate } from './portal/validate.ts';
export type { InstallOptions, Saved, SaveOptions } from './registry/api.ts';
export { cat, clone, get, install, search } from './registry/api.ts';
export type { Installed } from './registry/install.ts';
export type { SearchResult } from './registry/search.ts';
export type { Page } from './site/renderer.ts';
export { datashelf };
