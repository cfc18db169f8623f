/**
 * Plots as standalone SVG text, and the HTML report. In tslab: `display.html(await fanChart(ens, 'FOPT'))`.
 * @module fmu-frames/plot
 */
export type { ChartOptions } from './report/chart.js';
export { fanChart, type FanChartOptions } from './report/fan-chart.js';
export { layerMap, type LayerMapOptions } from './report/layer-map.js';
export { histogram, type HistogramOptions, scatterChart } from './report/distribution-charts.js';
export { reportHtml, type ReportOptions } from './report/report.js';
export { rftChart, type RftChartOptions } from './report/rft-chart.js';
export {
  correlationChart,
  type CorrelationChartOptions,
  tornadoChart,
  type TornadoChartOptions,
} from './report/sensitivity-charts.js';
export type { FigureOptions } from './report/svg/figure.js';
export { writePage } from './report/chart.js';
export { surfaceMap, type SurfaceMapOptions } from './report/surface-map.js';
