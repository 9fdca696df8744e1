import { withoutSecretsIn } from './secrets.ts';

/** Where progress and warnings go. */
export interface Log {
  warn(message: string): void;
  /** `done` of `total` are through the step called `label`. */
  progress(label: string, done: number, total: number): void;
}

export const SILENT: Log = { warn() {}, progress() {} };

/** A stranger's text as one harmless line: no secret, escape sequence, line break or change of direction. */
export function printable(text: string): string {
  return withoutSecretsIn(text)
    .replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ')
    .replaceAll('##[', '## [');
}

/** A log for a terminal: one line that updates in place, or now and then a plain line when it is not a TTY. */
export function terminalLog(stream: NodeJS.WriteStream): Log {
  const interval = stream.isTTY ? 100 : 2000;
  const clear = stream.isTTY ? '\r\x1b[K' : '';
  let shownAt = Date.now();
  return {
    warn(message) {
      stream.write(`${clear}warning: ${printable(message)}\n`);
    },
    progress(label, done, total) {
      if (done === total) stream.write(clear);
      else if (Date.now() - shownAt >= interval) {
        shownAt = Date.now();
        stream.write(`${clear}${label}: ${done} of ${total}${stream.isTTY ? '' : '\n'}`);
      }
    },
  };
}
