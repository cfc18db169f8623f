/** Made at build time from src/report/browser, by page-script.plugin.js. */
declare module 'virtual:page-script' {
  export const SCRIPT: string;
  export const UPLOT_STYLE: string;
}
