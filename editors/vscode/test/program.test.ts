import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import * as path from 'node:path';
import { afterEach, beforeEach, test } from 'node:test';

import { findProgram, MissingProgram, type Places } from '../src/program';
import { scratchFolder, write, writeScript } from './scratch';

let root: string;

beforeEach(() => {
  root = scratchFolder();
  mkdirSync(at('work'));
});

afterEach(() => {
  rmSync(root, { recursive: true });
});

function at(name: string): string {
  return path.join(root, name);
}

function places(changes: Partial<Places> = {}): Places {
  const env = { PATH: [at('first'), at('second')].join(path.delimiter) };
  return { setting: '', folders: [at('work')], home: at('home'), env, ...changes };
}

/** Returns an environment in which the real go is on the PATH, and no z120c. */
function withGo(): NodeJS.ProcessEnv {
  const goRoot = execFileSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).trim();
  return { ...process.env, PATH: path.join(goRoot, 'bin'), GOPROXY: 'off', GOFLAGS: '', GOWORK: 'off' };
}

function writeModuleWithTool(folder: string, source: string): void {
  write(at(`${folder}/go.mod`), 'module example.com/m\n\ngo 1.24\n\ntool example.com/m/z120c\n');
  write(at(`${folder}/z120c/main.go`), source);
}

async function assertMissing(where: Places, message: RegExp): Promise<void> {
  await assert.rejects(findProgram(where), (error) => {
    assert.ok(error instanceof MissingProgram);
    assert.match(error.message, message);
    return true;
  });
}

test('what go install has written is found without the PATH', async () => {
  const command = writeScript(at('home/go/bin/z120c'));
  assert.deepEqual(await findProgram(places()), { command, args: [] });
});

test('the setting wins over the PATH', async () => {
  writeScript(at('first/z120c'));
  const command = writeScript(at('my tools/z120c'));
  assert.deepEqual(await findProgram(places({ setting: command })), { command, args: [] });
});

for (const [setting, file] of [
  ['bin/z120c', 'work/bin/z120c'],
  ['./z120c', 'work/z120c'],
  ['~/go/bin/z120c', 'home/go/bin/z120c'],
  ['z120c-next', 'second/z120c-next'],
] as const) {
  test(`the setting ${setting} means ${file}`, async () => {
    const command = writeScript(at(file));
    assert.deepEqual(await findProgram(places({ setting })), { command, args: [] });
  });
}

test('a wrong setting does not fall back on the PATH', async () => {
  writeScript(at('first/z120c'));
  await assertMissing(places({ setting: 'bin/typo' }), /z120c\.path is "bin\/typo"/);
});

test('the first on the PATH is taken', async () => {
  const command = writeScript(at('first/z120c'));
  writeScript(at('second/z120c'));
  assert.deepEqual(await findProgram(places()), { command, args: [] });
});

test('a folder is no program', async () => {
  mkdirSync(at('first/z120c'), { recursive: true });
  await assertMissing(places(), /not found/);
});

test('a file that cannot be executed is passed over', async () => {
  write(at('first/z120c'), '');
  const command = writeScript(at('second/z120c'));
  assert.deepEqual(await findProgram(places()), { command, args: [] });
});

test('a relative entry of the PATH is passed over', async () => {
  writeScript(at('first/z120c'));
  await assertMissing(places({ env: { PATH: path.relative('.', at('first')) } }), /not found/);
});

test('the PATH wins over a tool', async () => {
  writeScript(at('first/go'));
  const command = writeScript(at('second/z120c'));
  assert.deepEqual(await findProgram(places()), { command, args: [] });
});

test('a tool is run in the first folder whose module has it', async () => {
  writeModuleWithTool('module', 'package main\n\nfunc main() {}\n');
  const program = await findProgram(places({ env: withGo(), folders: [at('work'), at('module')] }));
  assert.equal(path.basename(program.command), 'go');
  assert.deepEqual(program.args, ['tool', 'z120c']);
  assert.equal(program.cwd, at('module'));
});

test('a tool that does not build is told with the words of the compiler', async () => {
  writeModuleWithTool('work', 'package main\n\nfunc main() { missing() }\n');
  await assertMissing(places({ env: withGo() }), /"go tool z120c" fails in .*undefined: missing/s);
});

test('a module without the tool gets the ways to install it', async () => {
  write(at('work/go.mod'), 'module example.com/m\n\ngo 1.24\n');
  await assertMissing(places({ env: withGo() }), /not found.*go install .*go get -tool /);
});

test('an environment without a PATH gets the ways to install it', async () => {
  await assertMissing(places({ env: {} }), /go install github\.com\/z120c\/z120c\/cmd\/z120c@latest/);
});
