// Files for tests. The scripts need a POSIX shell.

import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import * as path from 'node:path';

export function scratchFolder(): string {
  return realpathSync(mkdtempSync(path.join(tmpdir(), 'z120c-vscode-')));
}

/** Writes a file and the folders above it, and returns its name. */
export function write(file: string, text: string, mode = 0o644): string {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text, { mode });
  return file;
}

export function writeScript(file: string, commands = ''): string {
  return write(file, `#!/bin/sh\n${commands}\n`, 0o755);
}
