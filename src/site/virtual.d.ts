declare module 'virtual:datashelf/renderer' {
  /** Settles once the catalog has been read. */
  export function currentRenderer(): Promise<import('./renderer.ts').Renderer>;
}

declare module 'virtual:datashelf/frame' {
  type Part = (props: { page: import('./renderer.ts').Page }) => unknown;
  export const Header: Part;
  export const Footer: Part;
}
