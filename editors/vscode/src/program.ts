// Finds the z120c to run. Nothing here needs VS Code, so plain Node can test it.

import { execFile } from 'node:child_process';
import { access, constants, stat } from 'node:fs/promises';
import * as path from 'node:path';

/** A way to run z120c. Its own arguments go after `args`. */
export interface Program {
  command: string;
  args: string[];
  cwd?: string;
}

/** Where to look. */
export interface Places {
  /** The setting `z120c.path`, or the empty string. */
  setting: string;
  /** The folders that may lie in a Go module. A relative setting starts from the first. */
  folders: string[];
  home: string;
  env: NodeJS.ProcessEnv;
}

/** Says to the user why there is no program, and how to get one. */
export class MissingProgram extends Error {}

const packagePath = 'github.com/z120c/z120c/cmd/z120c';
export const installCommand = `go install ${packagePath}@latest`;

/**
 * Tries the setting, then the PATH, then the tools of the folders' modules, and last the folder of `go install`.
 * It may run `go`, which builds code that a module chooses, so the workspace must be trusted.
 */
export async function findProgram(places: Places, signal?: AbortSignal): Promise<Program> {
  if (places.setting !== '') {
    return { command: await findSetting(places), args: [] };
  }
  const onPath = await findOnPath('z120c', places.env);
  if (onPath !== undefined) {
    return { command: onPath, args: [] };
  }
  const tool = await findTool(places, signal);
  if (tool !== undefined) {
    return tool;
  }
  // An editor that was started from the desktop often lacks this folder on its PATH.
  const installed = await executableAt(path.join(places.home, 'go', 'bin', 'z120c'));
  if (installed !== undefined) {
    return { command: installed, args: [] };
  }
  throw new MissingProgram(
    `z120c was not found. Install it with "${installCommand}" and put it on your PATH, ` +
      `or add it to your module with "go get -tool ${packagePath}@latest", or set z120c.path.`,
  );
}

/** A wrong setting is an error: to run some other z120c in its place would hide the mistake. */
async function findSetting({ setting, folders, home, env }: Places): Promise<string> {
  let found: string | undefined;
  if (path.basename(setting) === setting) {
    found = await findOnPath(setting, env);
  } else if (/^~[/\\]/.test(setting)) {
    found = await executableAt(path.join(home, setting.slice(2)));
  } else {
    found = await executableAt(path.resolve(folders[0] ?? home, setting));
  }
  if (found === undefined) {
    throw new MissingProgram(
      `The setting z120c.path is "${setting}", which is not a program. ` +
        'Correct it, or clear it to use the z120c of your PATH or of your module.',
    );
  }
  return found;
}

/** Like Go's exec.LookPath, this takes nothing from a relative entry, whose meaning depends on the current folder. */
async function findOnPath(name: string, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  const folders = (env['PATH'] ?? '').split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  for (const folder of folders) {
    const found = await executableAt(path.join(folder, name));
    if (found !== undefined) {
      return found;
    }
  }
  return undefined;
}

async function executableAt(name: string): Promise<string | undefined> {
  const lacksExtension = process.platform === 'win32' && !/\.exe$/i.test(name);
  const file = lacksExtension ? `${name}.exe` : name;
  try {
    await access(file, constants.X_OK);
    return (await stat(file)).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

async function findTool({ folders, env }: Places, signal?: AbortSignal): Promise<Program | undefined> {
  const go = await findOnPath('go', env);
  if (go === undefined) {
    return undefined;
  }
  let firstFailure: string | undefined;
  for (const cwd of new Set(folders)) {
    // This builds the tool, so the server starts promptly afterwards, and a failed build is told as such.
    const tool = { command: go, args: ['tool', 'z120c'], cwd };
    const failure = await tryVersion(tool, env, signal);
    if (failure === undefined) {
      return tool;
    }
    if (!failure.includes('no such tool')) {
      firstFailure ??= `z120c is not on your PATH, and "go tool z120c" fails in ${cwd}: ${failure}`;
    }
  }
  if (firstFailure !== undefined) {
    throw new MissingProgram(`${firstFailure}\nMend that, or install z120c with "${installCommand}".`);
  }
  return undefined;
}

/** Returns why the program cannot tell its version, or undefined if it can. */
function tryVersion(program: Program, env: NodeJS.ProcessEnv, signal?: AbortSignal): Promise<string | undefined> {
  return new Promise((resolve) => {
    execFile(program.command, [...program.args, '--version'], { cwd: program.cwd, env, signal }, (error, _, stderr) => {
      resolve(error === null ? undefined : stderr.trim() || error.message);
    });
  });
}
