/** The call or the catalog is unusable. Shown without a stack trace; the exit code is 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** An entry that the build counted on is gone from the cache, or damaged. */
export class CacheMiss extends UsageError {
  override name = 'CacheMiss';
}

/** Why something could not be read. */
export type ReadFault =
  /** It is not there. */
  | 'missing'
  /** It is there, or may be, but cannot be had or understood. */
  | 'failed'
  /** The trust rules forbid it. */
  | 'unsafe'
  /** It was not tried: offline, or a scheme that we do not fetch. */
  | 'skipped'
  | 'limit';

/** A stranger's file could not be read. It becomes a finding, and never stops the other packages. */
export class ReadError extends Error {
  override name = 'ReadError';
  readonly fault: ReadFault;

  constructor(fault: ReadFault, message: string) {
    super(message);
    this.fault = fault;
  }
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or library error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Runs `work`, and hands back a `ReadError` as a value. Any other error is still thrown. */
export async function attempt<T>(work: () => Promise<T> | T): Promise<T | ReadError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof ReadError) return error;
    throw error;
  }
}

/** A package odd enough to trip our own code still costs only its own package, and says what happened. */
export function asPackageFault(error: unknown): ReadError {
  if (error instanceof UsageError) throw error;
  if (error instanceof ReadError) return error;
  return new ReadError(
    'failed',
    `The package could not be understood (${messageOf(error)}). Compare its descriptor with the standard.`,
  );
}
