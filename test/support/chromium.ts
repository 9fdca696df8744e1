import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium, type LaunchOptions } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];
// No name resolves, so that a test cannot reach past this machine even by mistake.
const args = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*',
];

/** The machine's own Chromium or Chrome, or else the one that came from npm. CHROMIUM=npm picks the latter. */
export async function findBrowser(): Promise<LaunchOptions> {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const own = process.env.CHROMIUM ?? [...onPath, ...USUAL_PLACES].find(existsSync);
  if (own && own !== 'npm') return { executablePath: own, args };
  if (process.platform !== 'linux')
    throw new Error('The tests need Chrome or Chromium. Install one, or give its path in CHROMIUM.');
  // The package unpacks its own copy of libnss3 and its fonts only where it believes that it is on AWS Lambda.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs24.x';
  const executablePath = await (await import('@sparticuz/chromium')).default.executablePath();
  return {
    executablePath,
    args,
    env: { ...process.env, LD_LIBRARY_PATH: join(tmpdir(), 'al2023/lib'), FONTCONFIG_PATH: join(tmpdir(), 'fonts') },
  };
}

export async function launchBrowser() {
  return chromium.launch(await findBrowser());
}
