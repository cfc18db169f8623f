import { lenientBranch } from '../../base/findings.js';
import { compareNatural } from '../../base/names.js';
import { describeSurvey, loadRftRuns } from '../../results/rft/table.js';
import { toShortDecimal } from '../../table/digits.js';
import { drawnState, unlessNotFound } from '../charts/ensembles.js';
import { canBeDrawn, comparePoints, drawWellProfiles, toWellProfiles, type WellProfiles } from '../charts/rft.js';
import type { Content, Markup } from '../markup.js';
import { drawWithin, foldedGallery, note } from './blocks.js';
import { type ReportContext, THIRD } from './context.js';

const MOST_CHARTS = 60;
const BUDGET = 700_000;

const roundDepth = (depth: number) => Number(depth.toFixed(2));

function profileFigure(context: ReportContext, data: WellProfiles): Markup {
  const { embedder } = context;
  const picture = drawWellProfiles(context, data, { width: THIRD, height: 280 });
  const traces = data.profiles.map(({ ensemble, realization, depths, values }) => {
    const known = [...values.keys()].filter((n) => Number.isFinite(values[n] + depths[n]));
    const pick = (some: readonly number[]) => known.map((n) => toShortDecimal(some[n]));
    return { run: embedder.runOf(ensemble, realization), x: pick(values), y: pick(depths) };
  });
  const references = data.observed.flatMap(({ value, error, tvd, simulated }) => [
    ['observed', null, value, roundDepth(tvd), error, null],
    ...simulated.map((own) => [
      `compared in ${own.ensemble}`,
      own.realization,
      toShortDecimal(Math.fround(own.value)),
      roundDepth(tvd),
      null,
      value,
    ]),
  ]);
  const names = [data.property, 'DEPTH', ...(references.length ? ['ERROR', 'COMPARED_WITH'] : [])];
  return embedder.figure(picture, { kind: 'traces', names, traces, references });
}

/** Pressure against depth in each well and on each day, those that are observed first. */
export async function rftSection(context: ReportContext): Promise<Content> {
  const { call } = context;
  const trial = lenientBranch(call);
  const state = drawnState(context);
  const runs = await unlessNotFound(loadRftRuns(state, {}, trial));
  if (!runs) return false;
  // An ensemble without any RFT file, such as a prediction, has not lost any.
  const having = [...runs].filter(([, own]) => own.length).map(([{ name }]) => name);
  call.adopt(trial.diagnostics.filter(({ ensemble, code }) => having.includes(ensemble) || code !== 'missing-file'));
  call.adoptNotes(trial.notes);

  const records = [...runs.values()].flat().flatMap((run) => run.records);
  const drawable = records.filter(
    (record) => canBeDrawn(record, 'PRESSURE') && record.connections.get('PRESSURE')?.some(Boolean),
  );
  const points = await comparePoints({ ...context, state }, context.observations);
  const observed = new Set(points.map(({ well, time }) => describeSurvey({ well, date: time })));
  const surveys = [...new Map(drawable.map((record) => [describeSurvey(record), record]))]
    .map(([name, { well, date }]) => ({ well, date, isObserved: observed.has(name) }))
    .sort((a, b) => Number(b.isObserved) - Number(a.isObserved) || compareNatural(a.well, b.well) || a.date - b.date);
  if (!surveys.length) return false;
  const figures = await drawWithin(BUDGET, surveys.slice(0, MOST_CHARTS), call, (survey) =>
    profileFigure(context, toWellProfiles(runs, { ...survey, property: 'PRESSURE' }, points, call)),
  );
  return [
    note(
      `Pressure against depth, with a line for each realization.${observed.size ? ' Those that are observed come first. The value that is compared with an observation is that of its cell.' : ''}`,
    ),
    foldedGallery('medium', figures, 'more chart'),
    figures.length < surveys.length && note(`${surveys.length - figures.length} more are not drawn, for lack of room.`),
  ];
}
