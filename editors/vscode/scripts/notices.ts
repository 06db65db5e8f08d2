// Writes the licences of the libraries that are bundled into the extension, as those licences ask.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as path from 'node:path';

/** What esbuild says of a bundle. */
interface Metafile {
  inputs: Record<string, object>;
}

/** Matches the folder of the innermost package in a path. */
const packageFolder = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function noticeOf(folder: string): string {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (licence === undefined) {
    throw new Error(`${folder} has no licence file`);
  }
  return `${path.basename(folder)}\n\n${readFileSync(path.join(folder, licence), 'utf8')}`;
}

const { inputs } = JSON.parse(readFileSync('out/bundled.json', 'utf8')) as Metafile;
const folders = new Set(Object.keys(inputs).flatMap((file) => packageFolder.exec(file)?.[0] ?? []));
if (folders.size === 0) {
  throw new Error('the bundle seems to have no library');
}
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', [...folders].sort().map(noticeOf).join('\n\n'));
