import { ensembleScope, type Part } from '../../model/scope.js';
import { listKeys, PARAMETERS_KEY } from '../../model/keys.js';
import { type Content, type Markup } from '../markup.js';
import type { Fan } from '../plots/fan-data.js';
import { loadParameters } from '../plots/samples.js';
import { plotCorrelations, plotTornado } from '../plots/sensitivity.js';
import { stemOf } from '../svg/colours.js';
import { gallery, groupBy, note } from './blocks.js';
import { type ReportContext, HALF } from './context.js';

const MOST_RESPONSES = 4;
const MOST_ENSEMBLES = 3;

/** The vectors that differ between at least three realizations at the end. Totals and pressures come before rates. */
function responsesOf({ name = '' }: Part, fans: readonly Fan[]): string[] {
  const varying = fans.filter(({ bands }) =>
    bands.some((band) => {
      const [count = 0, min = 0, max = 0] = [band.count, band.min, band.max].map((values) => values.at(-1));
      return band.name === name && count > 2 && max > min;
    }),
  );
  const steady = varying.filter(({ meta }) => !meta.isRate);
  return (steady.length ? steady : varying).slice(0, MOST_RESPONSES).map(({ key }) => key);
}

/** In the prior, since an update ties the parameters to each other. A one-by-one design gets tornadoes. */
export async function correlationsSection(
  { scope, call, canvas, convention }: ReportContext,
  fans: readonly Fan[],
): Promise<Content> {
  const usable = scope.parts.filter(
    (part) => responsesOf(part, fans).length && listKeys(ensembleScope(part)).includes(PARAMETERS_KEY),
  );
  if (!usable.length)
    return note('They need parameters, and a vector that differs between at least three realizations.');
  const figures: Markup[] = [];
  const kinds = new Set<boolean>();
  for (const [part] of groupBy(usable, ({ name = '' }) => stemOf(name)).slice(0, MOST_ENSEMBLES)) {
    const isDesign = loadParameters(ensembleScope(part), call).columns.some(({ name }) => /(^|:)SENSNAME$/.test(name));
    kinds.add(isDesign);
    for (const vector of responsesOf(part, fans)) {
      const plot = isDesign ? plotTornado : plotCorrelations;
      figures.push(
        (await plot(canvas, part, { vector }, { width: HALF, top: isDesign ? 20 : 10, convention }, call)).picture,
      );
    }
  }
  return [
    kinds.has(false) &&
      note(
        'The numeric parameters against the last value of each vector. Were all unrelated to it, they would stay in the grey band about 19 times in 20.',
      ),
    kinds.has(true) && note('This is a one-by-one design, so each sensitivity is set against the reference.'),
    gallery('wide', figures),
  ];
}
