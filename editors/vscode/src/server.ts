// Starts and stops the language server.

import { once } from 'node:events';
import { homedir } from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  State,
} from 'vscode-languageclient/node';

import { findProgram, installCommand, MissingProgram, type Program } from './program';
import { programSetting, section, serverSettings } from './settings';

export const language = 'z120';
export const showPictureCommand = 'z120c.showPicture';

/** The server's own command, which its code action "Show the live picture" runs. */
const previewCommand = 'z120c.preview';

/** A client that is stopped while it starts reports a crash. That is kept for the log, and not shown to the user. */
class Client extends LanguageClient {
  private isDismissed = false;

  override dispose(timeout?: number): Promise<void> {
    this.isDismissed = true;
    return super.dispose(timeout);
  }

  override error(message: string, data?: unknown, showNotification?: boolean | 'force'): void {
    super.error(message, data, this.isDismissed ? false : showNotification);
  }
}

export class Server {
  private readonly output = vscode.window.createOutputChannel('z120c', { log: true });
  private readonly started = new vscode.EventEmitter<void>();
  private client: LanguageClient | undefined;
  /** The latest start or stop. Each waits for the one before, so there are never two servers. */
  private transition = Promise.resolve();
  private search = new AbortController();

  /** Fires at each start, also at the one that follows a crash. */
  readonly onDidStart = this.started.event;

  /** Looks for the program and starts it, in place of one that runs. It tells the user if that fails. */
  restart(): Promise<void> {
    const stopped = this.stop();
    const { signal } = this.search;
    this.transition = stopped.then(() => this.start(signal));
    return this.transition;
  }

  stop(): Promise<void> {
    this.search.abort();
    this.search = new AbortController();
    this.transition = this.transition.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => {
        this.output.warn(`The server did not stop in good order: ${String(error)}`);
      });
    });
    return this.transition;
  }

  /** Waits for a start that is under way. If there is no server then, it tries once more: z120c may be new. */
  async ensureRunning(): Promise<boolean> {
    await this.transition;
    if (this.client?.isRunning() !== true) {
      await this.restart();
    }
    return this.client?.isRunning() === true;
  }

  /** Settings never go into initializationOptions, which the server would keep beneath all later ones. */
  async sendSettings(): Promise<void> {
    if (this.client?.isRunning()) {
      const settings = { [section]: serverSettings() };
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings });
    }
  }

  /** Returns the address of a file's live site, on the loopback interface of this machine. */
  async siteOf(file: vscode.Uri): Promise<URL> {
    const client = this.client;
    const address: unknown = await client?.sendRequest(ExecuteCommandRequest.type, {
      command: previewCommand,
      arguments: [client.code2ProtocolConverter.asUri(file)],
    });
    if (typeof address !== 'string') {
      throw new Error('the language server is not running');
    }
    return new URL(address);
  }

  private async start(signal: AbortSignal): Promise<void> {
    // Every way to a new process leads through here.
    if (!vscode.workspace.isTrusted) {
      return;
    }
    try {
      const places = { setting: programSetting(), folders: moduleFolders(), home: homedir(), env: process.env };
      const progress = { location: vscode.ProgressLocation.Window, title: 'Looking for z120c' };
      const program = await vscode.window.withProgress(progress, () => findProgram(places, signal));
      signal.throwIfAborted();
      this.output.info(`Starting ${[program.command, ...program.args].join(' ')} lsp`);
      this.client = this.newClient(program);
      // A program that never answers must not hold up the next start.
      await Promise.race([this.client.start(), once(signal, 'abort')]);
    } catch (error) {
      if (signal.aborted) {
        return;
      }
      this.output.error(String(error));
      if (error instanceof MissingProgram) { // the client library tells of its own errors
        void this.offerHelp(error.message);
      }
    }
  }

  private newClient({ command, args, cwd }: Program): LanguageClient {
    const executable = { command, args: [...args, 'lsp'], options: { cwd } };
    const client = new Client(section, 'z120c', executable, {
      documentSelector: [{ language, scheme: 'file' }],
      outputChannel: this.output,
      initializationFailedHandler: () => false, // do not try again; the failed start is reported anyway
      middleware: {
        executeCommand: (name, values: unknown[], next): unknown => {
          if (name !== previewCommand) {
            return next(name, values);
          }
          const file = typeof values[0] === 'string' ? vscode.Uri.parse(values[0]) : undefined;
          return vscode.commands.executeCommand(showPictureCommand, file);
        },
        // The server asks for a browser whenever siteOf asks for an address, but the picture has its own panel.
        window: { showDocument: () => Promise.resolve({ success: true }) },
      },
    });
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) {
        void this.sendSettings();
        this.started.fire();
      }
    });
    return client;
  }

  private async offerHelp(message: string): Promise<void> {
    const choice = await vscode.window.showErrorMessage(message, 'Copy Command', 'Open Setting', 'Try Again');
    switch (choice) {
      case 'Copy Command':
        await vscode.env.clipboard.writeText(installCommand);
        break;
      case 'Open Setting':
        await vscode.commands.executeCommand('workbench.action.openSettings', `${section}.path`);
        break;
      case 'Try Again':
        await this.restart();
        break;
      case undefined:
        break;
    }
  }
}

/** Returns the workspace's folders, and then those of the open charts, whose module may lie further down. */
function moduleFolders(): string[] {
  const roots = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri);
  const charts = vscode.workspace.textDocuments.filter(isChartFile).map((document) => document.uri);
  return [
    ...roots.filter((root) => root.scheme === 'file').map((root) => root.fsPath),
    // Trust in a workspace says nothing about a module outside it.
    ...charts.filter((chart) => vscode.workspace.getWorkspaceFolder(chart)).map((chart) => path.dirname(chart.fsPath)),
  ];
}

export function isChartFile(document: vscode.TextDocument): boolean {
  return document.languageId === language && document.uri.scheme === 'file';
}
