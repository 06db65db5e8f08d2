// What the extension and the script of a picture's panel say to each other.

/** To the panel: show this page. */
export interface Page {
  /** The page's file name, and perhaps a fragment. */
  link: string;
  html: string;
  css: string;
  /** If the page links to the chart of this name, ask for that in its place. */
  chart?: string;
}

/** From the panel: its script has started, or it wants another page. */
export type Wish = { kind: 'ready' } | { kind: 'open'; link: string };
