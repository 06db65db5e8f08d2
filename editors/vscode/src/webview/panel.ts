// Runs inside a picture's panel. It shows the pages that the extension posts, and asks for those that are clicked.

import type { Page, Wish } from '../messages';

declare function acquireVsCodeApi(): { postMessage(wish: Wish): void };

const extension = acquireVsCodeApi();
const siteStyle = document.head.appendChild(document.createElement('style'));
let shownLink = '';

function show({ link, html, css, chart }: Page): void {
  const page = new DOMParser().parseFromString(html, 'text/html');
  const chartLink = [...page.querySelectorAll('a[href^="chart-"]')].find((anchor) => anchor.textContent === chart);
  if (chartLink !== undefined) {
    extension.postMessage({ kind: 'open', link: chartLink.getAttribute('href') ?? '' });
    return;
  }
  for (const script of page.querySelectorAll('script')) {
    script.remove();
  }
  siteStyle.textContent = css;
  document.body.replaceChildren(...page.body.childNodes);

  const target = document.getElementById(link.split('#')[1] ?? '');
  target?.classList.add('target');
  // A page that is only redrawn keeps its place.
  if (link !== shownLink) {
    window.scrollTo(0, 0);
    target?.scrollIntoView({ block: 'center' });
  }
  shownLink = link;
}

function followLink(click: MouseEvent): void {
  const anchor = click.target instanceof Element ? click.target.closest('a') : null;
  const link = anchor?.getAttribute('href') ?? anchor?.getAttribute('xlink:href');
  if (!link || /^https?:/.test(link)) {
    return; // VS Code opens a link to the web in a browser
  }
  click.preventDefault();
  click.stopPropagation();
  const page = link.startsWith('#') ? shownLink.replace(/#.*/, '') : '';
  extension.postMessage({ kind: 'open', link: page + link });
}

window.addEventListener('message', (message: MessageEvent<Page>) => {
  // Only VS Code's own frame around this one has the same origin.
  if (message.origin === window.origin) {
    show(message.data);
  }
});
window.addEventListener('click', followLink, { capture: true });
window.addEventListener('DOMContentLoaded', () => {
  extension.postMessage({ kind: 'ready' });
});
