import { datashelf } from './build/integration.ts';

export default datashelf;
export { ReadError, UsageError } from './base/errors.ts';
export type { Log } from './base/log.ts';
export { build } from './build/build.ts';
export { validate } from './build/validate.ts';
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
export type { AddOptions, InitOptions, InstallOptions, RemoveOptions, Saved, SaveOptions } from './registry/api.ts';
export { add, cat, clone, get, init, install, remove, search } from './registry/api.ts';
export type { Added } from './registry/catalog-edit.ts';
export type { Installed } from './registry/install.ts';
export type { SearchResult } from './registry/search.ts';
export type { Page } from './site/renderer.ts';
export { datashelf };
