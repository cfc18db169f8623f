import { groupsOf } from '../../base/group.js';
import { stemOf } from '../../base/names.js';
import type { Part } from '../../model/scope.js';
import type { Content } from '../markup.js';
import type { Fan } from '../plots/fan-data.js';
import { folded, gallery, note } from './blocks.js';
import type { ReportContext } from './context.js';
import { correlationFigures, hasParameters, isDesign, tornadoFigures } from './figures.js';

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
export async function correlationsSection(context: ReportContext, fans: readonly Fan[]): Promise<Content> {
  const usable = context.scope.parts.filter((part) => responsesOf(part, fans).length && hasParameters(part));
  if (!usable.length)
    return note('They need parameters, and a vector that differs between at least three realizations.');
  const galleries: Content[] = [];
  const kinds = new Set<boolean>();
  for (const [part] of groupsOf(usable, ({ name = '' }) => stemOf(name)).slice(0, MOST_ENSEMBLES)) {
    const hasTornadoes = await isDesign(context, part);
    kinds.add(hasTornadoes);
    const figures = [];
    for (const vector of responsesOf(part, fans)) {
      figures.push(...(await (hasTornadoes ? tornadoFigures : correlationFigures)(context, part, { vector })));
    }
    const isOpen = !galleries.length || hasTornadoes;
    galleries.push(isOpen ? gallery('wide', figures) : folded(`The same in ${part.name}`, gallery('wide', figures)));
  }
  return [
    kinds.has(false) &&
      note(
        'The numeric parameters against the last value of each vector. Were all unrelated to it, they would stay in the grey band about 19 times in 20. The strongest is plotted beside the bars.',
      ),
    kinds.has(true) && note('This is a one-by-one design, so each sensitivity is set against the reference.'),
    galleries,
  ];
}
