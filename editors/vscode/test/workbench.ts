// Runs VS Code for a test: code-server on the loopback interface, with the packaged extension, shown in Chromium.

import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import * as path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Browser, chromium, type Page } from 'playwright-core';

import { write } from './scratch';

/** How long anything may take. Only a test that fails waits so long. */
const patience = 120_000;

const userSettings = {
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'security.workspace.trust.enabled': true,
  'security.workspace.trust.startupPrompt': 'never',
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
};

export class Workbench {
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  /** All of VS Code's files go below `home`. It finds programs in `bin`, and not on this machine's PATH. */
  constructor(
    private readonly home: string,
    private readonly bin: string,
  ) {}

  /** Installs the extension, and opens a folder that is not trusted. */
  async open(extension: string, folder: string): Promise<Page> {
    const address = await this.serve(extension);
    this.browser = await chromium.launch({
      executablePath: onPath('chromium'),
      args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
      timeout: patience,
    });
    const page = await this.browser.newPage({ viewport: { width: 1400, height: 800 } });
    page.setDefaultTimeout(patience);
    await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
    return page;
  }

  async close(): Promise<void> {
    this.killServer();
    await this.browser?.close();
  }

  /** Ends code-server's process group, which holds the extension host and z120c too. */
  private readonly killServer = (): void => {
    const group = this.server?.pid;
    this.server = undefined;
    if (group !== undefined && isRunning(-group)) {
      process.kill(-group, 'SIGKILL');
    }
  };

  private async serve(extension: string): Promise<string> {
    const program = process.env['CODE_SERVER'] ?? onPath('code-server');
    const data = path.join(this.home, 'data');
    write(path.join(data, 'User', 'settings.json'), JSON.stringify(userSettings));
    const folders = ['--user-data-dir', data, '--extensions-dir', path.join(this.home, 'extensions')];
    const env = {
      HOME: this.home,
      TMPDIR: this.home,
      PATH: [this.bin, path.dirname(program)].join(path.delimiter), // code-server's own node lies beside it
      EXTENSIONS_GALLERY: '{}',
      VSCODE_CLI: '1', // or VS Code would take the PATH of a login shell
    };
    for (const name of ['dirname', 'readlink', 'uname']) { // for code-server's start script
      write(path.join(this.bin, name), `#!/bin/sh\nexec '${onPath(name)}' "$@"\n`, 0o755);
    }
    execFileSync(program, [...folders, '--install-extension', extension], { env, timeout: patience });

    const flags = [
      ...['--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-telemetry', '--disable-update-check'],
      '--disable-proxy', // the picture must do without a forwarded port
    ];
    const server = spawn(program, [...folders, ...flags], {
      env,
      detached: true,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    this.server = server;
    process.once('exit', this.killServer);
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.once(signal, () => process.exit(1));
    }
    await once(server, 'spawn');

    let address: string | undefined;
    createInterface(server.stdout).on('line', (line) => {
      address ??= /listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(line)?.[1];
    });
    await until('code-server listens or ends', () => address !== undefined || server.exitCode !== null);
    if (address === undefined) {
      throw new Error(`code-server ended with status ${String(server.exitCode)}`);
    }
    return address;
  }
}

function onPath(name: string): string {
  const candidates = (process.env['PATH'] ?? '').split(path.delimiter).map((folder) => path.resolve(folder, name));
  const found = candidates.find((file) => existsSync(file));
  if (found === undefined) {
    throw new Error(`this test needs ${name} on the PATH`);
  }
  return found;
}

/** A negative number stands for a process group. */
export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export async function until(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = Date.now() + patience;
  while (!(await holds())) {
    if (Date.now() > deadline) {
      throw new Error(`waited in vain until ${what}`);
    }
    await sleep(100);
  }
}

/**
 * Opens a list until its selected entry has a text, and takes that entry. VS Code drops keys while it starts,
 * and does not add to a list that is open, so one try is not enough on a slow machine.
 */
export async function choose(page: Page, openList: () => Promise<void>, entry: string, text: string): Promise<void> {
  const wanted = page.locator(entry, { hasText: text }).first();
  await until(`"${text}" is offered`, async () => {
    await page.keyboard.press('Escape');
    await openList();
    return wanted.waitFor({ timeout: 5000 }).then(
      () => true,
      () => false,
    );
  });
  await page.keyboard.press('Enter');
}

export async function runCommand(page: Page, title: string): Promise<void> {
  const openPalette = async () => {
    await page.keyboard.press('F1');
    await page.locator('.quick-input-box input').fill(`>${title}`, { timeout: 5000 }).catch(() => undefined);
  };
  await choose(page, openPalette, '.quick-input-list .monaco-list-row.focused', title);
}
