import * as vscode from 'vscode';

export const section = 'z120c';

/** These are for the extension and its client library. Each other setting is a flag of `z120c lsp`. */
const ownSettings = new Set(['path', 'trace']);

export function programSetting(): string {
  return vscode.workspace.getConfiguration(section).get<string>('path', '').trim();
}

/**
 * Returns the settings that the user has given for the server. Defaults are left to the server:
 * a z120c of another version may have other defaults, and would refuse a flag that it does not know.
 */
export function serverSettings(): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration(section);
  const settings: Record<string, unknown> = {};
  for (const name of Object.keys(vscode.workspace.getConfiguration().get<object>(section, {}))) {
    const values = configuration.inspect(name);
    const isGiven = values?.workspaceValue !== undefined || values?.globalValue !== undefined;
    const value = configuration.get(name);
    if (isGiven && value !== '' && !ownSettings.has(name)) {
      settings[name] = value;
    }
  }
  return settings;
}
