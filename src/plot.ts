/**
 * Plots as standalone SVG text, and the HTML report. In tslab: `display.html(await fanChart(ens, 'FOPT'))`.
 * @module fmu-frames/plot
 */
export {
  type ChartOptions,
  fanChart,
  type FanChartOptions,
  histogram,
  type HistogramOptions,
} from './report/charts.js';
export { reportHtml, type ReportOptions } from './report/report.js';
export type { FigureOptions } from './report/svg/figure.js';
