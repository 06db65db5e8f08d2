// One visit to a workspace, in a real VS Code with the packaged extension. Each step goes on from the one before.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import * as path from 'node:path';
import { after, before, test } from 'node:test';
import type { FrameLocator, Locator, Page } from 'playwright-core';

import { scratchFolder, write, writeScript } from './scratch';
import { choose, isRunning, runCommand, until, Workbench } from './workbench';

const unpairedChart = `msc Alone;
  solo: instance; endinstance;
endmsc;

/* A client asks, and a server answers. */
msc Hello;
  client: instance;
    out ping to server;
    in pong from server;
  endinstance;
  server: instance;
    out pong to client;
  endinstance;
endmsc;
`;

const markdownPage = '# Notes\n\n```z120 caption="A chart"\nmsc Note;\nendmsc;\n```\n\nendinstance\n';

const root = scratchFolder();
const workspace = path.join(root, 'charts');
const bin = path.join(root, 'bin');
const z120c = path.join(root, 'z120c');
const startLog = write(path.join(root, 'started'), '');
const workbench = new Workbench(path.join(root, 'home'), bin);
let page: Page;

/** Writes a script that records each start, and then runs some commands. */
function writeRecorder(file: string, name: string, commands = `exec '${z120c}' "$@"`): void {
  writeScript(file, `echo "$$ ${name} $*" >> '${startLog}'\n${commands}`);
}

function starts(): { pid: number; command: string }[] {
  const lines = readFileSync(startLog, 'utf8').matchAll(/^(\d+) (.*)$/gm);
  return [...lines].map(([, pid, command = '']) => ({ pid: Number(pid), command }));
}

function runningCommands(): string[] {
  return starts().flatMap(({ pid, command }) => (isRunning(pid) ? command : []));
}

function writeSettings(settings: Record<string, string | boolean>): void {
  write(path.join(workspace, '.vscode', 'settings.json'), JSON.stringify(settings));
}

function word(text: string): Locator {
  return page.locator('.editor-instance .view-line span span', { hasText: new RegExp(`^\\s*${text}\\s*$`) }).first();
}

/** The class mtk1 is that of plain text. */
async function isColoured(text: string): Promise<boolean> {
  return (await word(text).and(page.locator(':not(.mtk1)')).count()) > 0;
}

async function openFile(name: string): Promise<void> {
  await page.locator('.explorer-folders-view').getByRole('treeitem', { name }).dblclick();
  await page.locator('.tab.active', { hasText: name }).waitFor();
}

function notification(text: string): Locator {
  return page.locator('.notification-list-item', { hasText: text }).first();
}

function picture(): FrameLocator {
  return page.frameLocator('iframe.webview').frameLocator('#active-frame');
}

function drawn(text: string): Locator {
  return picture().locator('svg text', { hasText: text }).first();
}

function errorMarks(): Locator {
  return page.locator('.editor-instance .squiggly-error').first();
}

async function screenshot(name: string): Promise<void> {
  await page.screenshot({ path: path.join('out', `${name}.png`) });
}

let failed = false;

/** After a failure, later steps would only wait in vain. */
function step(title: string, body: () => Promise<void>): void {
  test(title, async (context) => {
    if (failed) {
      context.skip('an earlier step failed');
      return;
    }
    try {
      await body();
    } catch (error) {
      failed = true;
      await screenshot('failure');
      throw error;
    }
  });
}

before(async () => {
  execFileSync('go', ['build', '-o', z120c, './cmd/z120c'], { cwd: '../..', stdio: 'inherit' });
  write(path.join(workspace, 'hello.mpr'), unpairedChart);
  write(path.join(workspace, 'notes.md'), markdownPage);
  writeRecorder(path.join(workspace, 'tools', 'z120c'), 'tools/z120c');
  writeSettings({ 'z120c.path': 'tools/z120c' });
  writeRecorder(path.join(bin, 'z120c'), 'z120c');
  writeRecorder(path.join(bin, 'go'), 'go', `echo 'go: no such tool "z120c"' >&2; exit 2`);
  mkdirSync(path.join(root, 'home'));
  page = await workbench.open(path.resolve('z120c.vsix'), workspace);
});

after(async () => {
  await workbench.close();
  rmSync(root, { recursive: true, force: true, maxRetries: 10 });
});

step('a z120 block in Markdown is highlighted, and the text after it is not', async () => {
  await openFile('notes.md');
  await until('the block has colours', () => isColoured('endmsc'));
  assert.equal(await isColoured('endinstance'), false);
});

step('without trust, a chart is highlighted and nothing starts', async () => {
  await openFile('hello.mpr');
  await until('the chart has colours', () => isColoured('out'));
  // The answers show that the extension is active, and has had its chances to start something.
  for (const command of ['z120c: Restart the Language Server', 'z120c: Show the Live Picture']) {
    await runCommand(page, command);
    await notification('only in a workspace that you trust').waitFor();
    await runCommand(page, 'Notifications: Clear All Notifications');
  }
  assert.deepEqual(starts(), []);
});

step('with trust, the program that the workspace names starts, and reports a fault', async () => {
  await runCommand(page, 'Workspaces: Manage Workspace Trust');
  await page.getByRole('button', { name: /^Trust\b/ }).first().click();
  await page.locator('.workspace-trust-editor.trusted').waitFor();
  await page.getByRole('button', { name: 'Close Modal Editor' }).click();
  await errorMarks().waitFor();
  await runCommand(page, 'View: Focus Problems');
  await page.locator('.markers-panel').getByText('which never receives it').waitFor();
  assert.deepEqual(runningCommands(), ['tools/z120c lsp']);
  await screenshot('diagnostic');
});

step('a setting takes effect, and so does its removal', async () => {
  writeSettings({ 'z120c.path': 'tools/z120c', 'z120c.lose-unreceived': true });
  await errorMarks().waitFor({ state: 'detached' });
  writeSettings({ 'z120c.path': 'tools/z120c' });
  await errorMarks().waitFor();
});

step('a quick fix mends the fault', async () => {
  const askForFixes = async () => {
    await word('ping').click();
    await page.keyboard.press('Control+Period');
  };
  await choose(page, askForFixes, '.action-widget .monaco-list-row.focused', 'in ping from client');
  await page.locator('.view-line', { hasText: /in\sping\sfrom\sclient;/ }).waitFor();
  await errorMarks().waitFor({ state: 'detached' });
});

step('the picture of the chart at the cursor opens beside the text', async () => {
  await page.getByRole('button', { name: 'Show the Live Picture' }).click();
  await drawn('ping').waitFor();
  await drawn('pong').waitFor();
  assert.equal(await page.locator('.editor-group-container').count(), 2);
  await screenshot('picture');
});

step('the picture follows text that is not saved', async () => {
  await page.locator('.view-line', { hasText: /in\spong/ }).click();
  await page.keyboard.press('End');
  await page.keyboard.insertText(' out goodbye to env;');
  await drawn('goodbye').waitFor();
});

step('during a syntax error the picture stays, and says so', async () => {
  const banner = picture().getByText('This page is out of date');
  await page.keyboard.insertText('?');
  await banner.waitFor();
  await drawn('goodbye').waitFor();
  await page.keyboard.press('Backspace');
  await banner.waitFor({ state: 'detached' });
});

step('the links of the picture lead to the other pages', async () => {
  await picture().getByRole('link', { name: 'hello.mpr:6' }).click();
  await picture().locator('.target', { hasText: 'msc Hello;' }).waitFor();
  await picture().getByRole('link', { name: 'Specification' }).click();
  await picture().getByRole('heading', { name: 'Charts' }).waitFor();
  await picture().locator('a[href^="chart-"]', { hasText: 'Hello' }).click();
  await drawn('ping').waitFor();
});

step('a program that never answers gives way to the z120c of the PATH', async () => {
  writeRecorder(path.join(workspace, 'tools', 'mute'), 'tools/mute', 'while read -r line; do :; done');
  writeSettings({ 'z120c.path': 'tools/mute' });
  await until('the mute program alone runs', () => runningCommands().join() === 'tools/mute lsp');
  await picture().getByText('There is no picture').waitFor();
  writeSettings({});
  await until('z120c alone runs', () => runningCommands().join() === 'z120c lsp');
  await drawn('ping').waitFor();
  assert.deepEqual(await page.locator('.notification-list-item', { hasText: 'z120c' }).allTextContents(), []);
});

step('without any z120c, a message says how to install it', async () => {
  rmSync(path.join(bin, 'z120c'));
  await runCommand(page, 'Notifications: Clear All Notifications'); // VS Code shows only three at a time
  await runCommand(page, 'z120c: Restart the Language Server');
  await notification('go install github.com/z120c/z120c/cmd/z120c@latest').waitFor();
  await until('the old server has ended', () => runningCommands().length === 0);
  await screenshot('missing');
});

step('a tool of the module is found at the next try, and the picture comes back', async () => {
  await picture().getByText('There is no picture').waitFor();
  writeRecorder(path.join(bin, 'go'), 'go', `shift 2; exec '${z120c}' "$@"`);
  await runCommand(page, 'z120c: Restart the Language Server');
  await drawn('goodbye').waitFor();
  assert.deepEqual(runningCommands(), ['go tool z120c lsp']);
});

step('the code action opens the picture too', async () => {
  await page.locator('.tab', { hasText: 'Picture of' }).click({ button: 'middle' });
  await page.locator('iframe.webview').waitFor({ state: 'detached' });
  await word('Hello').click();
  const askForActions = () => runCommand(page, 'Source Action...');
  await choose(page, askForActions, '.action-widget .monaco-list-row.focused', 'Show the live picture');
  await drawn('goodbye').waitFor();
});
