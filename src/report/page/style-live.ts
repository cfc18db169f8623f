import { Markup } from '../markup.js';
import { BLUE, INK, MUTED } from '../svg/colours.js';

/** The style of what the script adds to the page. */
export const LIVE_STYLE = new Markup(`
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
figure:hover .tools, figure:focus-within .tools { opacity: 1; }

.dock { position: sticky; bottom: 0; z-index: 3; border-top: 1px solid #b9c1cb; background: #fff; box-shadow: 0 -2px 8px #1c243018; font-size: 13px; }
.dock > div { max-width: 1172px; margin: 0 auto; padding: 0 20px; }
.dock .row, .dock form { gap: 4px 8px; padding: 6px 0; }
.dock input { width: 150px; }
.dock input[type=number] { width: 100px; }
#selected { max-height: 122px; overflow: auto; }
#selected th, #selected td { padding: 2px 10px; white-space: nowrap; }
#selected th { position: sticky; top: 0; background: #fff; }
html:has(.dock) { scroll-padding-bottom: 170px; }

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
  #selected tr > :nth-child(n + 9) { display: none; }
  #time-plot { zoom: var(--print-zoom); }
}
`);
