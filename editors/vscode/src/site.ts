// Reads the live site that the language server serves. See cmd/z120c/internal/preview for the other side.

import { get } from 'node:http';
import { text } from 'node:stream/consumers';

/** Returns a file of the site. A page that does not exist has a text too, which says so. */
export function read(site: URL, link: string, signal: AbortSignal): Promise<string> {
  const address = new URL(link, site);
  if (!address.href.startsWith(site.href)) {
    return Promise.reject(new Error(`${link} is not a page of the specification`));
  }
  // Unlike fetch, get has no time limit. With an agent of its own, it never goes through the user's proxy.
  return new Promise((resolve, reject) => {
    const fail = (cause: unknown) => {
      reject(new Error('the language server has stopped', { cause }));
    };
    const request = get(address, { signal, agent: false }, (response) => {
      text(response).then(resolve, fail);
    });
    request.on('error', fail);
  });
}

/** Waits until a page is out of date. Its script names an event stream, which ends at that moment. */
export async function outdated(site: URL, html: string, signal: AbortSignal): Promise<void> {
  const stream = /<script [^>]*>new EventSource\("(events\?version=\d+)"\)/.exec(html)?.[1];
  if (stream === undefined) {
    throw new Error('this z120c does not tell when a page changes');
  }
  await read(site, stream, signal);
}
