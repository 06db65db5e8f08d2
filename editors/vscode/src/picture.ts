// Shows the live picture in a panel beside the text.
//
// The server's pages cannot be put in a frame: they forbid that, and the server answers only to its own
// loopback address, which a browser on another machine cannot reach. But the extension always runs on the
// server's machine. So it reads the pages and posts them to the panel, which needs no network at all.

import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';

import type { Page, Wish } from './messages';
import type { Server } from './server';
import { outdated, read } from './site';

const firstPage = 'index.html';

/** Keeps at most one panel for each file. */
export class Pictures implements vscode.Disposable {
  private readonly byFile = new Map<string, Picture>();

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {}

  async show(file: vscode.Uri): Promise<void> {
    const chart = await chartAtCursor(file);
    const key = file.toString();
    let picture = this.byFile.get(key);
    if (picture === undefined) {
      picture = new Picture(this.server, file, newPanel(file, this.extension));
      picture.panel.onDidDispose(() => this.byFile.delete(key));
      this.byFile.set(key, picture);
    } else {
      picture.panel.reveal(undefined, true);
    }
    picture.open(firstPage, chart);
  }

  dispose(): void {
    for (const picture of this.byFile.values()) {
      picture.panel.dispose();
    }
  }
}

class Picture {
  private link = firstPage;
  private chart: string | undefined;
  private following = new AbortController();

  constructor(
    private readonly server: Server,
    private readonly file: vscode.Uri,
    readonly panel: vscode.WebviewPanel,
  ) {
    const listeners = [
      // A new server has a new address.
      server.onDidStart(() => void this.follow()),
      panel.onDidChangeViewState(() => {
        if (!panel.visible) {
          this.following.abort(); // so the server draws nothing that nobody sees
        } else if (this.following.signal.aborted) {
          void this.follow();
        }
      }),
      panel.webview.onDidReceiveMessage((wish: Wish) => {
        if (wish.kind === 'open') {
          this.open(wish.link);
        } else {
          void this.follow();
        }
      }),
    ];
    panel.onDidDispose(() => {
      this.following.abort();
      vscode.Disposable.from(...listeners).dispose();
    });
  }

  open(link: string, chart?: string): void {
    this.link = link;
    this.chart = chart;
    void this.follow();
  }

  /** Posts the current page, and again after each change, until the next call. */
  private async follow(): Promise<void> {
    this.following.abort();
    this.following = new AbortController();
    const { signal } = this.following;
    const { link, chart } = this;
    try {
      const site = await this.server.siteOf(this.file);
      while (this.panel.visible) {
        const html = await read(site, link, signal);
        const css = await read(site, 'style.css', signal);
        await this.panel.webview.postMessage({ link, html, css, chart } satisfies Page);
        await outdated(site, html, signal);
      }
    } catch (error) {
      if (!signal.aborted) {
        await this.panel.webview.postMessage(failurePage(error));
      }
    }
  }
}

function failurePage(error: unknown): Page {
  const reason = error instanceof Error ? error.message : String(error);
  const escaped = reason.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const html = `<p>There is no picture: ${escaped}.</p><p><a href="${firstPage}">Try again</a></p>`;
  return { link: '', html, css: 'body { margin: 2em; }' };
}

/** Returns the name of the chart that holds the cursor, or else of the file's first chart. */
async function chartAtCursor(file: vscode.Uri): Promise<string | undefined> {
  const symbols = await vscode.commands.executeCommand<vscode.DocumentSymbol[] | undefined>(
    'vscode.executeDocumentSymbolProvider',
    file,
  );
  const charts = chartsAmong(symbols ?? []);
  const editor = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === file.toString());
  const atCursor = editor && charts.find((chart) => chart.range.contains(editor.selection.active));
  return (atCursor ?? charts[0])?.name;
}

function chartsAmong(symbols: vscode.DocumentSymbol[]): vscode.DocumentSymbol[] {
  return symbols.flatMap((symbol) => (symbol.kind === vscode.SymbolKind.Class ? symbol : chartsAmong(symbol.children)));
}

function newPanel(file: vscode.Uri, extension: vscode.Uri): vscode.WebviewPanel {
  const panel = vscode.window.createWebviewPanel(
    'z120c.picture',
    `Picture of ${path.basename(file.fsPath)}`,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: [] },
  );
  const script = readFileSync(vscode.Uri.joinPath(extension, 'dist', 'panel.js').fsPath, 'utf8');
  const nonce = randomUUID();
  // Styles are inline because each picture carries its own. No script of a page can run.
  const policy =
    `default-src 'none'; base-uri 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'`;
  panel.webview.html = `<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <style>
        /* The colours are those of VS Code's theme, whatever the system prefers. */
        :root { color-scheme: normal !important; }
        body { padding: 0; }
        .target { background: var(--vscode-editor-findMatchHighlightBackground); }
      </style>
      <script nonce="${nonce}">${script}</script>
    </head>
    <body></body>
    </html>`;
  return panel;
}
