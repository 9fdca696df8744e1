export const FIELD_TYPES = [
  'string',
  'number',
  'integer',
  'boolean',
  'object',
  'array',
  'list',
  'date',
  'time',
  'datetime',
  'year',
  'yearmonth',
  'duration',
  'geopoint',
  'geojson',
  'any',
] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export const FIELDS_MATCH = ['exact', 'equal', 'subset', 'superset', 'partial'] as const;
export type FieldsMatch = (typeof FIELDS_MATCH)[number];

export interface Labelled {
  value: string | number;
  label?: string;
}

export interface Constraints {
  required?: boolean;
  unique?: boolean;
  minLength?: number;
  maxLength?: number;
  minimum?: unknown;
  maximum?: unknown;
  exclusiveMinimum?: unknown;
  exclusiveMaximum?: unknown;
  pattern?: string;
  enum?: unknown[];
  jsonSchema?: Record<string, unknown>;
}

export interface Unit {
  /** As the descriptor has it: a symbol, a compound, a currency code or free text. */
  text: string;
  /** The base date of prices. */
  date?: string;
  scaler?: number;
}

export interface Field {
  name: string;
  type: FieldType;
  /** Absent for the default format. */
  format?: string;
  /** Its type was inferred from today's cells, and nobody promised it. */
  isInferred?: boolean;
  title?: string;
  description?: string;
  example?: string;
  rdfType?: string;
  unit?: Unit;
  constraints?: Constraints;
  missingValues?: Labelled[];
  categories?: Labelled[];
  categoriesOrdered?: boolean;
  /** Under the format `any`: the column's cells show that the day comes before the month. */
  dayFirst?: boolean;
  decimalChar?: string;
  groupChar?: string;
  bareNumber?: boolean;
  trueValues?: string[];
  falseValues?: string[];
  delimiter?: string;
  /** Describes each item of an array or list. */
  item?: Field;
  /** Describe the keys of an object. */
  properties?: Field[];
  /** An object whose content is not checked or indexed. */
  opaque?: boolean;
  extras?: Extra[];
}

/** A property that the standard does not define. */
export interface Extra {
  key: string;
  value: unknown;
  /** Where a declared namespace defines it. */
  url?: string;
}

export interface ForeignKey {
  fields: string[];
  /** Without `resource`, the same table; without `package`, the same package. */
  reference: { package?: string; resource?: string; fields: string[] };
}

export interface Schema {
  fields: Field[];
  fieldsMatch: FieldsMatch;
  missingValues?: Labelled[];
  primaryKey: string[];
  uniqueKeys: string[][];
  foreignKeys: ForeignKey[];
  title?: string;
  description?: string;
}

/** Holds only what was declared or detected, so that an absent setting can be told from a default. */
export interface Dialect {
  header?: boolean;
  headerRows?: number[];
  headerJoin?: string;
  commentRows?: number[];
  commentChar?: string;
  delimiter?: string;
  lineTerminator?: string;
  quoteChar?: string;
  doubleQuote?: boolean;
  escapeChar?: string;
  nullSequence?: string;
  skipInitialSpace?: boolean;
  property?: string;
  itemType?: 'array' | 'object';
  itemKeys?: string[];
  sheetNumber?: number;
  sheetName?: string;
  /** A table of a database, or a Shapefile of an archive. */
  table?: string;
}
