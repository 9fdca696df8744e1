import { UsageError } from '../base/errors.ts';
import { decodePath } from '../base/links.ts';

const GITHUB_HOSTS = ['raw.githubusercontent.com', 'media.githubusercontent.com', 'api.github.com'];

/** The `Authorization` header for a URL, if the owner gave a token for exactly its host. */
export type Authorize = (url: URL, onPrivateAddress: boolean) => string | undefined;

/** Reads `GITHUB_TOKEN` and `DATASHELF_TOKENS` (`host=token,host:port=token`). */
export function tokensFrom(env: NodeJS.ProcessEnv): Authorize {
  const tokens = new Map<string, string>();
  if (env.GITHUB_TOKEN) for (const host of GITHUB_HOSTS) tokens.set(host, env.GITHUB_TOKEN);

  (env.DATASHELF_TOKENS ?? '')
    .split(/[\s,]+/)
    .filter(Boolean)
    .forEach((pair, index) => {
      const [, host, token] = /^(?:https?:\/\/)?([^=/]+)\/?=(.+)$/.exec(pair) ?? [];
      // The pair is not quoted, since it may be the token.
      if (!host || !token) throw new UsageError(`Item ${index + 1} of DATASHELF_TOKENS is not of the form host=token.`);
      tokens.set(host.toLowerCase(), token);
    });
  return (url, onPrivateAddress) => {
    if (url.username) return `Basic ${Buffer.from(decodePath(`${url.username}:${url.password}`)).toString('base64')}`;
    const token = tokens.get(url.host);
    // Plain HTTP across the Internet would show the token to everyone on the way.
    return token && (url.protocol === 'https:' || onPrivateAddress) ? `Bearer ${token}` : undefined;
  };
}
