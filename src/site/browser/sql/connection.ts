import type { Calls, Reply } from './messages.ts';

type Answer<Name extends keyof Calls> = Calls[Name] extends (...args: never[]) => Promise<infer Value> ? Value : never;

/** SQLite refused a query, in these words. */
export class SqlError extends Error {}
export class Stopped extends Error {}

/** One SQLite in a worker. Ending the worker is the only way to stop a query, so a connection is not used after that. */
export class Connection {
  /** The names of the tables that it holds. */
  readonly tables = new Set<string>();
  #worker: Promise<Worker> | undefined;
  #reject: ((error: Error) => void) | undefined;
  #isClosed = false;

  /** One call at a time. */
  async call<Name extends keyof Calls>(name: Name, ...args: Parameters<Calls[Name]>): Promise<Answer<Name>> {
    this.assertOpen();
    this.#worker ??= datashelf
      .load<string>('sqlworker')
      .then((source) => new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))));
    const worker = await this.#worker;
    this.assertOpen();
    return new Promise<Answer<Name>>((resolve, reject) => {
      this.#reject = reject;
      worker.onerror = ({ message }) => reject(new Error(message));
      worker.onmessage = ({ data }: MessageEvent<Reply>) =>
        'error' in data ? reject(new SqlError(data.error)) : resolve(data.value as Answer<Name>);
      worker.postMessage({ name, args });
    });
  }

  assertOpen(): void {
    if (this.#isClosed) throw new Stopped();
  }

  close(): void {
    this.#isClosed = true;
    this.#reject?.(new Stopped());
    // A worker that failed to load has been reported by the call that started it.
    this.#worker?.then(
      (worker) => worker.terminate(),
      () => undefined,
    );
  }
}
