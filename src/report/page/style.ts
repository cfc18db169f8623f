import { Markup } from '../markup.js';
import { BLUE, INK, MUTED } from '../svg/colours.js';

export const STYLE = new Markup(`
body { margin: 0; background: #f3f5f7; color: ${INK}; font: 14px/1.45 Helvetica, Arial, sans-serif; }
header, main, nav div { max-width: 1172px; margin: 0 auto; padding: 0 20px; }
h1 { margin: 24px 0 4px; font-size: 24px; }
h2 { margin: 0 0 8px; font-size: 19px; }
h3 { margin: 16px 0 6px; font-size: 15px; }
h1, h3, p, td, summary { overflow-wrap: anywhere; }
p { margin: 6px 0; }
a { color: ${BLUE}; text-decoration: none; }
nav { position: sticky; top: 0; z-index: 3; margin-top: 12px; padding: 9px 0; background: #fff; border-block: 1px solid #dde2e8; }
nav div { display: flex; gap: 20px; overflow-x: auto; white-space: nowrap; }
section { margin: 26px 0 34px; scroll-margin-top: 52px; }
small, .note { color: ${MUTED}; font-size: 13px; font-weight: 400; }
.badge { display: inline-block; margin: 6px 8px 0 0; padding: 4px 12px; border-radius: 4px; background: #e2e6eb; color: inherit; font-weight: 600; }
.badge.good { background: #d9f0e1; color: #14612f; }
.badge.warn { background: #fdeec8; color: #714b00; }
.badge.bad { background: #b3261e; color: #fff; }
b.bad { color: #b3261e; }
.cause { margin: 12px 0; padding: 2px 16px 8px; background: #fff; border-left: 4px solid #b3261e; }
.cause h3 { margin-top: 10px; }
.reason { color: #b3261e; }
pre { margin: 8px 0; padding: 8px 12px; background: #20262e; color: #e8ecf1; font-size: 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
.scroll { margin: 8px 0; overflow-x: auto; }
table { border-collapse: collapse; background: #fff; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 10px; border-bottom: 1px solid #e6eaee; text-align: left; vertical-align: top; }
th { color: ${MUTED}; border-bottom-color: #b9c1cb; }
.n { text-align: right; }
td { overflow-wrap: break-word; }
td.n, td div { white-space: nowrap; }
.warnings table { width: 100%; table-layout: fixed; }
.warnings th:first-child { width: 22%; }
.chip { white-space: nowrap; }
.chip i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; }
.bar { display: inline-block; height: 10px; margin-right: 6px; background: #8793a2; }
.gallery { display: grid; gap: 12px; margin: 10px 0; align-items: start; }
.wide { grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); }
.gallery > * { min-width: 0; }
.gallery > .scroll, .gallery > div > .scroll:first-child { margin-top: 0; }
.gallery table { width: 100%; }
.medium { grid-template-columns: repeat(auto-fill, minmax(min(330px, 100%), 1fr)); }
.small { grid-template-columns: repeat(auto-fill, minmax(260px, 1fr)); }
.beside { display: flex; flex-wrap: wrap; gap: 0 12px; align-items: start; }
.beside > div { flex: 1 1 640px; min-width: 0; max-width: max-content; }
.beside > figure { margin: 8px 0; }
figure { position: relative; width: fit-content; max-width: 100%; margin: 0; }
figure > svg { display: block; }
details { margin: 8px 0; }
summary { color: ${BLUE}; cursor: pointer; }
@media (max-width: 760px) { header, main, nav div { padding: 0 10px; } }
@media print {
  body { background: #fff; print-color-adjust: exact; zoom: 0.75; }
  .scroll { overflow: visible; }
  table { font-size: 12px; }
  th, td { padding: 4px 6px; }
  header, main { padding: 0; }
  nav { display: none; }
  .wide { grid-template-columns: 1fr 1fr; }
  .medium { grid-template-columns: repeat(3, 1fr); }
  .small { grid-template-columns: repeat(4, 1fr); }
  pre { border: 1px solid #b9c1cb; background: none; color: inherit; }
  figure, .cause, tr, p { break-inside: avoid; }
  h2, h3, h2 + .note { break-after: avoid; }
}
`);
