/** Scripts come from the site alone. Pagefind, SQLite and the Parquet reader need WebAssembly. */
export function contentPolicy(isPortable: boolean, hasRemoteData: boolean): string {
  const self = isPortable ? "'self' file:" : "'self'";
  // A data server may redirect anywhere, so a page with remote data cannot name its hosts.
  const connect = hasRemoteData ? `${self} https: http:` : self;
  return `default-src 'none'; script-src ${self} 'wasm-unsafe-eval'; style-src ${self} 'unsafe-inline'; img-src ${self} data:; font-src ${self} data:; connect-src ${connect}; worker-src blob:; base-uri 'none'; form-action ${self}`;
}

export function directionOf(language: string): 'ltr' | 'rtl' {
  return /^(?:ar|he|fa|ur|ps|yi|dv|sd|ug|ckb)(?:-|$)/i.test(language) ? 'rtl' : 'ltr';
}
