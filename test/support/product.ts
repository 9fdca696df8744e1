import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { FindingLog } from '../../src/base/findings.ts';
import { DEFAULT_LIMITS } from '../../src/base/limits.ts';
import { Place } from '../../src/descriptor/place.ts';
import { readSchema } from '../../src/descriptor/schema.ts';
import { validate } from '../../src/portal/validate.ts';
import { scanTable } from '../../src/table/scan.ts';
import { folderWith, ROOT } from './files.ts';

export const BIN = join(ROOT, 'bin/datashelf.js');

/** Starts a program without the tokens and CI settings of whoever runs the tests. */
export function start(command, args, cwd, env = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(?:GITHUB_|DATASHELF_|NODE_TEST|npm_(?!config))|_proxy$/i.test(name),
  );
  const child = spawn(command, args, { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code) => resolve({ code, ...output })),
  );
  return { child, output, ended };
}

export const cli = (cwd, args, env) => start(process.execPath, [BIN, ...args], cwd, env).ended;

/** Runs a program, and fails the test with its output unless it exits with 0. */
export async function succeed(running) {
  const result = await running;
  if (result.code !== 0) throw new Error(`Exit code ${result.code}\n${result.stdout}\n${result.stderr}`);
  return result;
}

/** Builds the catalog in a folder. It is offline unless the arguments name hosts. */
export async function buildIn(folder, args = [], env = {}) {
  const result = await succeed(
    cli(folder, ['build', ...(args.includes('--only-hosts') ? [] : ['--offline']), ...args], env),
  );
  return { ...result, site: join(folder, args.includes('--out') ? args[args.indexOf('--out') + 1] : 'dist') };
}

/** The report on a source, and the warnings that came with it. Only 127.0.0.1 may be asked. */
export async function check(source, options = {}) {
  const warnings = [];
  const log = { warn: (message) => warnings.push(message), progress() {} };
  const { packages } = await validate(
    source,
    { cache: join(folderWith(), 'cache'), onlyHosts: ['127.0.0.1'], retries: 0, ...options },
    log,
  );
  return { packages, warnings };
}

/** The report on one package, given as its files. */
export async function checkFiles(files, options) {
  return (await check(folderWith(files), options)).packages[0];
}

export const errorsOf = ({ findings }) => findings.filter(({ severity }) => severity === 'error');
export const codesOf = ({ findings }) => findings.map(({ code }) => code);
/** Errors as "code row field". */
export const brief = (result) =>
  errorsOf(result).map(({ code, row, field }) => [code, row, field].filter((part) => part !== undefined).join(' '));

/** Scans a table in this process. `data` is text, bytes, or a list of chunks. */
export async function scan(data, { schema, format = 'csv', dialect = {}, encoding, limits, views, checkTime } = {}) {
  const log = new FindingLog();
  const chunks = Array.isArray(data) ? data : [Buffer.from(data)];
  const source = {
    parts: [() => chunks],
    format,
    dialect,
    encoding,
    schema: schema && readSchema(structuredClone(schema), {}, new Place(log)),
  };
  const result = await scanTable(source, { limits: { ...DEFAULT_LIMITS, ...limits }, views, checkTime }, log);
  return {
    ...result,
    findings: log.findings.list,
    groups: log.findings.groups,
    cells: result.table?.preview.map(({ cells }) => cells),
  };
}

export const messagesOf = ({ findings }) => findings.map(({ message }) => message).join('\n');
