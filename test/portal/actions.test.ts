import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createLinter } from 'actionlint';
import { parse } from 'yaml';
import { folderWith, ROOT, read, simplePackage, write } from '../support/files.ts';
import { cli, start, succeed } from '../support/product.ts';

const action = parse(read(ROOT, 'action.yml'));
const WORKFLOWS = readdirSync(join(ROOT, '.github/workflows')).map((name) => [
  name,
  read(ROOT, '.github/workflows', name),
]);
const documented = [...read(ROOT, 'docs/publishing.md').matchAll(/```yaml\n(name:[^`]+)```/g)].map(([, text]) => [
  'docs/publishing.md',
  text,
]);

test('the workflows, and the one in the docs, pass actionlint', async () => {
  assert.equal(documented.length, 1);
  assert.notDeepEqual((await createLinter())('on: push\njobs: {a: {}}', 'bad.yml'), []);
  for (const [name, text] of [...WORKFLOWS, ...documented])
    assert.deepEqual(
      (await createLinter())(text, name).map(({ message }) => message),
      [],
      name,
    );
});

test('no expression reaches a shell, only deploying may write, and a pull request is not deployed', () => {
  const jobs = [...WORKFLOWS, ...documented].flatMap(([, text]) => Object.entries(parse(text).jobs));
  for (const { run = '' } of [...action.runs.steps, ...jobs.flatMap(([, job]) => job.steps)])
    assert.doesNotMatch(run, /\$\{\{/);
  assert.deepEqual(
    jobs.filter(([, job]) => Object.values(job.permissions).includes('write')).map(([name]) => name),
    ['deploy', 'deploy', 'deploy'],
  );
  for (const [, job] of jobs.filter(([name]) => name === 'deploy'))
    assert.equal(job.if, "github.event_name != 'pull_request'");
});

test('every workflow can be run by hand and checks out large files, and the action has a token for GitHub', () => {
  for (const [name, text] of [...WORKFLOWS, ...documented]) {
    const { on, jobs } = parse(text);
    const checkouts = Object.values(jobs).flatMap(({ steps }) =>
      steps.filter(({ uses }) => uses?.startsWith('actions/checkout')),
    );
    assert.deepEqual(
      ['workflow_dispatch' in on, new Set(checkouts.map((step) => step.with.lfs))],
      [true, new Set([true])],
      name,
    );
  }
  assert.match(action.runs.steps.find(({ id }) => id === 'run').env.GITHUB_TOKEN, /\|\| github\.token/);
});

test('among more faults than GitHub shows, a row that is new gets its annotation, wherever it stands', async () => {
  const names = Array.from({ length: 15 }, (_, at) => `gone-${at}.json`);
  const folder = folderWith();
  const annotate = async (rows) => {
    const { stdout } = await cli(
      write(folder, { 'catalog.csv': `url\n${rows.join('\n')}\n` }),
      ['validate', '--offline'],
      { GITHUB_ACTIONS: 'true', RUNNER_TEMP: folder },
    );
    return stdout.match(/(?<=^::error .*title=)\S+/gm);
  };
  assert.equal((await annotate(names))[0], 'gone-14');
  const second = await annotate(['new.json', ...names]);
  assert.deepEqual([second[0], second.length], ['new', 10]);
});

/** Runs the action's own step in a repository that holds only data and a catalog. */
async function runAction(event, inputs) {
  const product = folderWith();
  for (const name of ['bin', 'src', 'package.json']) cpSync(join(ROOT, name), join(product, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(product, 'node_modules'));
  const workspace = folderWith({
    ...simplePackage('good'),
    ...simplePackage('bad', {}, 'id,label\n<b>|%0A,x\n'),
    'my catalog.csv': 'url\ngood\n\nbad\n',
  });
  const { run, env } = action.runs.steps.find(({ id }) => id === 'run');
  const values = Object.entries(env).map(([name, expression]) => {
    const input = /inputs\.(\w+)/.exec(expression)[1];
    return [name, inputs[input] ?? action.inputs[input].default];
  });
  const runner = {
    GITHUB_ACTIONS: 'true',
    GITHUB_EVENT_NAME: event,
    GITHUB_ACTION_PATH: product,
    GITHUB_WORKSPACE: workspace,
    GITHUB_OUTPUT: join(product, 'output'),
    GITHUB_STEP_SUMMARY: join(product, 'summary'),
  };
  return {
    workspace,
    product,
    running: start('bash', ['--noprofile', '--norc', '-eo', 'pipefail', '-c', run], workspace, {
      ...runner,
      ...Object.fromEntries(values),
    }).ended,
  };
}

test('on a push the action builds, and its inputs stay text', async () => {
  const { workspace, product, running } = await runAction('push', {
    source: 'my catalog.csv',
    site: 'https://example.org/repo',
    args: '--offline\n--title=$(touch pwned); "x"',
  });
  await succeed(running);
  assert.match(
    read(workspace, 'dist/index.html'),
    /<title>\$\(touch pwned\); &quot;x&quot;<.*rel="canonical" href="https:\/\/example\.org\/repo\/"/s,
  );
  assert.deepEqual([existsSync(join(workspace, 'pwned')), read(product, 'output')], [false, 'command=build\n']);
});

test("on a pull request it validates, annotates the catalog's line and writes a summary", async () => {
  const { workspace, product, running } = await runAction('pull_request', {
    source: 'my catalog.csv',
    args: '--offline',
  });
  const { code, stdout } = await running;
  assert.deepEqual([code, existsSync(join(workspace, 'dist'))], [1, false]);
  assert.match(stdout, /^::error file=my catalog\.csv,line=4,title=bad is invalid::data: "<b>\|%250A" in "id"/m);
  assert.match(
    read(product, 'summary'),
    /\| bad \| invalid \| 1 \| 0 \| data: "&#60;b&#62;&#124;.*\n\| good \| valid \|/,
  );
});
