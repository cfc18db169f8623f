/**
 * Plots as standalone SVG text, and the HTML report. In tslab: `display.html(await fanChart(ens, 'FOPT'))`.
 * @module fmu-frames/plot
 */
export { type ChartOptions, type FigureOptions, writePage } from './report/charts/chart.js';
export { fanChart, type FanChartOptions } from './report/charts/fan.js';
export { histogram, type HistogramOptions } from './report/charts/histogram.js';
export { layerMap, type LayerMapOptions } from './report/charts/layer-map.js';
export { rftChart, type RftChartOptions } from './report/charts/rft.js';
export { scatterChart } from './report/charts/scatter.js';
export {
  correlationChart,
  type CorrelationChartOptions,
  tornadoChart,
  type TornadoChartOptions,
} from './report/charts/sensitivity.js';
export { surfaceMap, type SurfaceMapOptions } from './report/charts/surface-map.js';
export { reportHtml, type ReportOptions } from './report/report.js';
