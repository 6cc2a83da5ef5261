// What `web/bundle.js` puts in.

declare const WORKER_SCRIPT: string;
/** The library's own lists. */
declare const SETTINGS: { notations: string[]; splits: string[]; forms: { name: string; description: string }[] };

declare module "#examples/*" {
  const text: string;
  export default text;
}
