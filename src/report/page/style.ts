import { Markup } from '../markup.js';
import { BLUE, INK, MUTED } from '../shared/style.js';
import { HALF } from './context.js';

export const STYLE = new Markup(`
body { margin: 0; background: #f3f5f7; color: ${INK}; font: 14px/1.45 Helvetica, Arial, sans-serif; }
header, main, nav div { max-width: 1172px; margin: 0 auto; padding: 0 20px; }
h1 { margin: 24px 0 4px; font-size: 24px; }
h2 { margin: 0 0 8px; font-size: 19px; }
h3 { margin: 16px 0 6px; font-size: 15px; }
h1, h3, p, td, summary { overflow-wrap: anywhere; }
p { margin: 6px 0; }
a[href] { color: ${BLUE}; text-decoration: none; }
nav { position: sticky; top: 0; z-index: 3; margin-top: 12px; padding: 9px 0; background: #fff; border-block: 1px solid #dde2e8; }
nav div { display: flex; gap: 20px; overflow-x: auto; white-space: nowrap; }
section { margin: 26px 0 34px; scroll-margin-top: 52px; }
small, .note { color: ${MUTED}; font-size: 13px; font-weight: 400; }
#verdict { display: grid; gap: 2px; margin-top: 10px; }
#verdict a { display: flex; padding: 5px 12px; border-left: 5px solid #b9c1cb; background: #fff; color: inherit; overflow-wrap: anywhere; }
#verdict a:hover span { text-decoration: underline; }
#verdict b { flex: 0 0 108px; color: ${BLUE}; }
#verdict .good { border-color: #1e8a47; }
#verdict .warn { border-color: #e0a100; background: #fff8e6; }
#verdict .bad { border-color: #b3261e; background: #fdeceb; }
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
.wide { grid-template-columns: repeat(auto-fill, minmax(min(520px, 100%), 1fr)); }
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
/* A wide chart scrolls sideways before its text gets too small to read. */
@media screen and (max-width: 560px) {
  figure:has(> svg[width="${HALF}"]) { overflow-x: auto; touch-action: auto; }
  figure > svg[width="${HALF}"] { min-width: 540px; }
  figure > svg[width="${HALF}"] ~ .tools::after { content: 'Scroll sideways for the rest →'; margin: auto 0 auto auto; color: ${MUTED}; font-size: 12px; }
}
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

/* What the script adds to the page. */
/* Back restores the scroll position first and the explorer's height then, which must not move it again. */
html { overflow-anchor: none; }
[hidden] { display: none !important; }
button, input, select { box-sizing: border-box; max-width: 100%; color: inherit; font: inherit; accent-color: ${BLUE}; }
button, select, input:not([type=radio], [type=checkbox]) { padding: 3px 8px; border: 1px solid #b9c1cb; border-radius: 4px; background: #fff; }
button { cursor: pointer; white-space: nowrap; }
button:hover, button[aria-expanded=true] { background: #e6eef5; }
label { display: inline-flex; align-items: center; min-width: 0; }
label > span { margin-right: 6px; color: ${MUTED}; white-space: nowrap; }
label select { width: 100%; max-width: 170px; }
fieldset { display: flex; flex-wrap: wrap; gap: 2px 10px; min-width: 0; margin: 0; padding: 0; border: 0; }
fieldset input { margin: 0 5px 0 0; }
:focus-visible { outline: 2px solid ${BLUE}; outline-offset: 1px; }

.explorer { display: grid; grid-template-columns: 250px minmax(0, 1fr); border-radius: 4px; background: #fff; font-size: 13px; }
.picker { display: flex; flex-direction: column; gap: 8px; min-width: 0; padding: 12px; border-right: 1px solid #e6eaee; }
.picker #vector { flex: 1; padding: 0; }
.picker option { padding: 3px 8px; overflow: hidden; text-overflow: ellipsis; }
.picker p { margin: 0; }
.stage { padding: 12px 14px 6px; }
.controls, .legend, .colours, .dock .row, .dock form { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 22px; }
.controls:not(:empty) { margin-bottom: 10px; padding-bottom: 10px; border-bottom: 1px solid #e6eaee; }
.heading { display: flex; align-items: center; gap: 8px; }
.heading h3 { flex: 1; margin: 0; }
.legend, .colours { gap: 2px 14px; font-size: 12px; }
.legend { margin-top: 4px; }
.legend svg { margin-right: 5px; vertical-align: -1px; }
.ramp { display: inline-block; width: 110px; height: 10px; margin: 0 6px; }
.help { font-size: 12px; }
#time-plot { position: relative; touch-action: pan-y; }
.empty { position: absolute; inset: 35% 20px auto 70px; font-weight: 600; text-align: center; pointer-events: none; }
#time-plot > svg { position: absolute; }
#time-plot .uplot + .uplot { position: absolute; top: 0; }
.u-over { cursor: crosshair; }
.u-select { background: #0072b226; }

.marks { fill: none; stroke-linecap: round; stroke-linejoin: round; pointer-events: none; }
.brush { fill: #ffe14d55; stroke: #b88400; }
.draggable { cursor: crosshair; user-select: none; touch-action: pan-y; }
.tip { position: absolute; z-index: 2; width: max-content; max-width: 90%; padding: 4px 8px; border-radius: 4px; background: ${INK}; color: #fff; font-size: 12px; pointer-events: none; }
.tip:empty { visibility: hidden; }
.tools { position: absolute; top: 5px; right: 5px; display: flex; gap: 4px; font-size: 11px; opacity: 0; }
figure[data-keys]:focus-visible::after { content: attr(data-keys); position: absolute; z-index: 1; top: 100%; left: 0; padding: 2px 8px; background: ${INK}; color: #fff; font-size: 12px; }
svg a[href] text { text-decoration: underline; }
figure:hover .tools, figure:focus-within .tools { opacity: 1; }

/* The bar stays at the foot, so that a button does not move from under the pointer when the table appears. */
.dock { position: sticky; bottom: 0; z-index: 3; border-top: 1px solid #b9c1cb; background: #fff; box-shadow: 0 -2px 8px #1c243018; font-size: 13px; }
.dock > div { display: flex; flex-direction: column-reverse; max-width: 1172px; margin: 0 auto; padding: 0 20px; }
.dock .row, .dock form { gap: 4px 8px; padding: 6px 0; }
.dock input { width: 150px; }
.dock input[type=number] { width: 100px; }
#selected { max-height: 122px; overflow: auto; }
#selected th, #selected td { padding: 2px 10px; white-space: nowrap; }
#selected th { position: sticky; top: 0; background: #fff; }
/* Not padding on the page, which would count the dock itself as out of view. */
main :is(a, button, input, select, summary, [tabindex]) { scroll-margin: 52px 0 170px; }

@media (hover: none), (max-width: 760px) {
  .tools { position: sticky; left: 0; padding: 0 12px 8px; background: #fff; font-size: 13px; opacity: 1; }
}
@media (max-width: 760px) {
  .explorer { grid-template-columns: minmax(0, 1fr); }
  .picker { border-right: 0; border-bottom: 1px solid #e6eaee; }
  .picker #vector { flex: none; height: 112px; }
  .stage { padding-inline: 8px; }
  .dock > div { padding: 0 10px; }
  .dock input { width: 100px; }
  #selected { max-height: 92px; }
}
@media print {
  .picker, .controls, .help, .tools, .tip, button, .dock form, .dock:has(#selected:empty) { display: none !important; }
  .explorer { display: block; break-inside: avoid; }
  .stage { padding: 0; }
  .dock { position: static; box-shadow: none; }
  #selected { max-height: none; overflow: visible; }
  .dock > div { display: block; }
  #selected thead { display: none; }
  #selected :is(table, tbody) { display: block; }
  #selected tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); border-top: 1px solid #b9c1cb; break-inside: auto; }
  #selected td { border: 0; text-align: left; white-space: normal; overflow-wrap: anywhere; break-inside: avoid; }
  #selected td::before { content: attr(title); display: block; color: ${MUTED}; font-size: 11px; }
  #time-plot { zoom: var(--print-zoom); }
}
`);
