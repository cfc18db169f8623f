// Ten operations at full size, each in a new process. `data` names an input of data.mjs, and `rows` is the size of the result.
import { ErtStorage, Frame, VirtualEnsemble } from 'fmu-frames';
import { open } from './data.mjs';
import { list, wellName } from './files.mjs';

const FEW = ['FOPT', 'FOPR', 'FWCT'];
const table = ({ at }) => Frame.read(at('table.arrow'));
const waterCut = (well) => [`CUT_${well}`, `WWPR:${well} / (WOPR:${well} + WWPR:${well})`];

export const OPERATIONS = {
  'agg-wide': {
    about: 'the mean of 19,820 loaded vectors',
    data: 'many-vectors',
    async before({ folder }) {
      const ensemble = await open(folder);
      await ensemble.loadSmry({ timeIndex: 'yearly' });
      return ensemble;
    },
    run: (ensemble) => ensemble.agg('mean').getSmry({ timeIndex: 'yearly' }),
    rows: 21,
  },
  'assign-wide': {
    about: 'a water cut for each of 900 wells',
    data: 'many-vectors',
    before: table,
    run: (frame) => frame.assign(Object.fromEntries(list(900, wellName).map(waterCut))),
    rows: 210,
  },
  filter: {
    about: '20 wells in turn, from 2 million rows',
    data: 'wells',
    before: table,
    run: (frame) => list(20, (well) => frame.filter({ WELL: wellName(well) })).at(-1),
    rows: 20_000,
  },
  storage: {
    about: "3 of 2,044 vectors from ERT's storage",
    data: 'storage',
    async run(_, { folder }) {
      const ensemble = await (await ErtStorage.open(folder)).experiment().openEnsemble(0);
      return ensemble.getSmry({ columnKeys: FEW });
    },
    rows: 9600,
  },
  'read-parquet': {
    about: '2 million rows',
    data: 'wells',
    run: (_, { at }) => Frame.read(at('table.parquet')),
    rows: 2_000_000,
  },
  'saved-few': {
    about: '3 of 2,044 vectors from a save',
    data: 'many-steps',
    run: async (_, { at }) =>
      (await VirtualEnsemble.fromDisk(at('saved'))).getSmry({ columnKeys: FEW, timeIndex: 'monthly' }),
    rows: 24_100,
  },
  'rows-wide': {
    about: '2,046 columns as rows',
    data: 'monthly',
    before: table,
    run: (frame) => frame.toRows(),
    rows: 6025,
  },
  volumes: {
    about: '400,000 rows summed by zone',
    data: 'volumes',
    before: ({ folder }) => open(folder),
    run: (ensemble) => ensemble.getVolumes('vol.csv', { by: 'ZONE' }),
    rows: 4000,
  },
  'write-csv': {
    about: '2 million rows',
    data: 'wells',
    before: table,
    run: (frame, { out }) => frame.write(out('table.csv')),
  },
  'read-arrow': { about: '2 million rows', data: 'wells', run: (_, input) => table(input), rows: 2_000_000 },
};
