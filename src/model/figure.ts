import type { Unit } from './schema.ts';

export type Datum = string | number | null;

export interface Axis {
  kind: 'number' | 'year' | 'time' | 'category';
  label?: string;
  unit?: Unit;
  log?: boolean;
  domain?: [number, number];
  tickFormat?: string;
}

export type MarkType = 'line' | 'area' | 'dot' | 'barX' | 'barY' | 'ruleX' | 'ruleY' | 'text';

export interface Point {
  x?: Datum;
  y?: Datum;
  series?: string;
  text?: string;
}

export interface Mark {
  type: MarkType;
  points: Point[];
  /** Constant looks: colours, widths, offsets. */
  style: Record<string, string | number>;
  sort?: Record<string, string>;
  /** Bars of different series stand side by side, not stacked. */
  grouped?: boolean;
}

interface Captioned {
  title?: string;
  description?: string;
}

/** What a figure leaves out of its table: `n` of `total`. */
export interface Omission {
  kind: 'measures' | 'unreadable' | 'impossible' | 'placeless' | 'sampled' | 'series';
  n: number;
  total: number;
}

export interface Chart extends Captioned {
  kind: 'chart';
  x: Axis;
  y: Axis;
  marks: Mark[];
  height?: number;
  thinned: boolean;
  omissions?: Omission[];
  /** All that a visitor may choose from, where `marks` has one line for each of some. */
  choices?: Series[];
}

export interface Series {
  name: string;
  points: [x: number, y: number | null][];
}

/** West, south, east, north. */
export type Extent = [number, number, number, number];
export type Position = [number, number];

/** A point is one path of one position; an area's paths are its rings. */
export interface Shape {
  kind: 'point' | 'line' | 'area';
  paths: Position[][];
  /** The position of its row among the map's `rows`, or in the table. */
  row: number;
}

export interface GeoMap extends Captioned {
  kind: 'map';
  extent: Extent;
  /** Coordinates are longitude and latitude, so the outline of the world fits under them. */
  degrees: boolean;
  shapes: Shape[];
  /** What a shape is: some columns of the table, and their cells. */
  properties?: { labels: string[]; rows: string[][] };
  thinned: boolean;
  omissions?: Omission[];
}

export interface TableView extends Captioned {
  kind: 'table';
}

/** A view that cannot be drawn faithfully. */
export interface Undrawn extends Captioned {
  kind: 'undrawn';
  reason: string;
}

export type Figure = Chart | GeoMap | TableView | Undrawn;

/** A mark as a view asks for it: channels name fields of the table, or keys of `rows`. */
export interface MarkSpec extends Omit<Mark, 'points'> {
  x?: string;
  y?: string;
  text?: string;
  /** The field that splits rows into series. */
  seriesField?: string;
  /** The name of the one series that this mark draws. */
  seriesName?: string;
  rows?: Record<string, Datum>[];
}

export type FilterTest = 'eq' | 'ne' | 'gt' | 'gte' | 'lt' | 'lte';

/** A chart as a view asks for it, before the table is read. */
export interface ChartSpec extends Captioned {
  kind: 'spec';
  x: Partial<Axis>;
  y: Partial<Axis>;
  marks: MarkSpec[];
  dateFields: string[];
  filters: { field: string; test: FilterTest; value: string | number }[];
  height?: number;
}

export interface View {
  /** The resource's position in the package. */
  resource?: number;
  spec: ChartSpec | TableView | Undrawn;
}
