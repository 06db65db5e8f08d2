// Runs the grammars in the engine that VS Code uses.

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { before, test } from 'node:test';
import { createOnigScanner, createOnigString, loadWASM } from 'vscode-oniguruma';
import { INITIAL, parseRawGrammar, Registry } from 'vscode-textmate';

const grammars = readdirSync('syntaxes').map((name) => parseRawGrammar(readFileSync(`syntaxes/${name}`, 'utf8'), name));
const registry = new Registry({
  onigLib: Promise.resolve({ createOnigScanner, createOnigString }),
  loadGrammar: (scope) => Promise.resolve(grammars.find((grammar) => grammar.scopeName === scope)),
});

before(() => loadWASM(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm')));

/** Returns the pieces of a text whose innermost scope is of a kind, such as keyword. */
async function piecesOf(kind: string, text: string, scope = 'source.z120'): Promise<string[]> {
  const grammar = await registry.loadGrammar(scope);
  assert.ok(grammar);
  const pieces: string[] = [];
  let state = INITIAL;
  for (const line of text.split('\n')) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    const ofKind = tokens.filter((token) => token.scopes.at(-1)?.startsWith(kind));
    pieces.push(...ofKind.map((token) => line.slice(token.startIndex, token.endIndex)));
    state = ruleStack;
  }
  return pieces;
}

for (const [title, text, keywords] of [
  ['keywords have any case', 'a: OUT m To b;', ['OUT', 'To']],
  ['a keyword may begin with another', 'instancehead; in m; inst i;', ['instancehead', 'in', 'inst']],
  ['a name may hold a keyword', 'out set-up, log.in, time_out, inès, sign-in to b;', ['out', 'to']],
  ['a note has no keywords', '/* in\nout */ stop; // to', ['stop']],
  ['a string has no keywords', `text 'it''s in\nout'; action "to";`, ['text', 'action']],
  ['a URL among parameters begins no note', 'out get(http://host/x) to b;', ['out', 'to']],
] as const) {
  test(title, async () => {
    assert.deepEqual(await piecesOf('keyword', text), keywords);
  });
}

test('digits in a name are no number', async () => {
  assert.deepEqual(await piecesOf('constant.numeric', 'starttimer t1 [2.5]; out 200ok to b;'), ['2.5']);
});

for (const [opening, closing, keywords] of [
  ['```z120', '```', ['msc']],
  ['~~~z120 caption="in and out"', '~~~', ['msc']],
  ['``` { .z120 entry=M }', '```', ['msc']],
  ['````{z120}', '````', ['msc']],
  ['```z120c', '```', []],
] as const) {
  test(`a block of Markdown that opens with ${opening}`, async () => {
    const page = `${opening}\nmsc M; /* not closed\n${closing}\nin the text`;
    assert.deepEqual(await piecesOf('keyword', page, 'markdown.z120.codeblock'), keywords);
    assert.ok(!(await piecesOf('comment', page, 'markdown.z120.codeblock')).includes('in the text'));
  });
}
