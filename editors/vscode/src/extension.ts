// The entry point. Highlighting needs none of this code: VS Code takes it from package.json.

import * as vscode from 'vscode';

import { Pictures } from './picture';
import { isChartFile, Server, showPictureCommand } from './server';
import { section } from './settings';

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server();
  const pictures = new Pictures(server, context.extensionUri);
  running = server;

  async function showPicture(file?: vscode.Uri): Promise<void> {
    const document = file ? await vscode.workspace.openTextDocument(file) : vscode.window.activeTextEditor?.document;
    if (document === undefined || !isChartFile(document)) {
      void vscode.window.showInformationMessage('Open a .mpr, .msc or .z120 file to see its picture.');
    } else if (await server.ensureRunning()) {
      await pictures.show(document.uri);
    }
  }

  context.subscriptions.push(
    pictures,
    vscode.commands.registerCommand(showPictureCommand, ifTrusted(showPicture)),
    vscode.commands.registerCommand('z120c.restart', ifTrusted(() => server.restart())),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(`${section}.path`)) {
        await server.restart();
      } else if (change.affectsConfiguration(section)) {
        await server.sendSettings();
      }
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** Makes a command say why it does nothing in a workspace that is not trusted. */
function ifTrusted(command: (file?: vscode.Uri) => Promise<void>): (file?: vscode.Uri) => Promise<void> {
  return async (file) => {
    if (vscode.workspace.isTrusted) {
      await command(file);
      return;
    }
    const message = 'z120c runs only in a workspace that you trust.';
    if (await vscode.window.showWarningMessage(message, 'Manage Trust')) {
      await vscode.commands.executeCommand('workbench.trust.manage');
    }
  };
}
