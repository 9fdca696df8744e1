declare module 'shpjs' {
  /** The GeoJSON geometry of each record, or null. It stops without a word at one that is cut off. */
  export function parseShp(bytes: Uint8Array): (object | null)[];
}
