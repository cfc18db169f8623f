// The frame's verbs as a user writes them. This must compile under --strict, with no cast.
import { Frame, type ScratchEnsemble } from 'fmu-frames';

interface Volume {
  ZONE: string;
  V: number;
}

export async function verbs(ens: ScratchEnsemble): Promise<unknown[]> {
  const frame = await Frame.read('volumes.csv', { decimal: ',' });
  const zones: string[] = frame.unique('ZONE');
  const byZone = frame.unique('ZONE').map((zone) => frame.filter({ ZONE: zone }));
  const more = frame
    .assign({ HALF: 'V / 2', LIST: [1, null], COPY: frame.column('V'), NAME: (row, n) => `${row.ZONE} ${n}` })
    .assign({ TWICE: (row: { V: number }) => row.V * 2, UPPER: (row: { ZONE: string }) => row.ZONE.toUpperCase() })
    .assign({ THRICE: (row: Volume) => row.V * 3 })
    .assign<Volume>({ SQUARE: (row) => row.V ** 2 })
    .filter({ V: { gt: 9 }, REAL: frame.column('REAL'), DATE: { lt: new Date() }, ZONE: zones })
    .filter({ REAL: { in: frame.numbers('REAL') } })
    .rename({ V: 'W' })
    .drop('LIST')
    .tail();
  // @ts-expect-error There is no such condition.
  frame.filter({ V: { over: 9 } });
  const stats = await ens.calculate({ OE: 'FOPT + FGPT / 1000' }).getSmryStats({ columnKeys: 'OE' });
  return [byZone, more.describe(), stats.pivot({ index: 'DATE', columns: 'STATISTIC', values: 'OE' })];
}
