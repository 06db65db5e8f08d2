// Gives each file of a folder to Mermaid's own parser, and prints how many it took.
import { readdirSync, readFileSync } from 'node:fs';
import { JSDOM } from 'jsdom';

globalThis.window = new JSDOM('').window;
globalThis.document = window.document;
globalThis.Option = window.Option; // Mermaid tests with it whether a word is a colour
const { default: mermaid } = await import('mermaid');

const folder = process.argv[2];
const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.mmd'));
for (const name of names) {
  await mermaid.parse(readFileSync(`${folder}/${name}`, 'utf8')).catch((error) => {
    console.error(name, error.message);
    process.exitCode = 1;
  });
}
console.log(names.length);
