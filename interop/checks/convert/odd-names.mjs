// Usage: odd-names.mjs CASE FOLDER
// Exports ensembles whose names cannot stand in a path as they are, and lists the names in FOLDER.json.
import { writeFileSync } from 'node:fs';
import { EnsembleSet, exportParquet, ScratchEnsemble } from 'fmu-frames';

const [root, folder] = process.argv.slice(2);
const names = ['../up', 'a=b 100%', 'blåbær*', 'NULL'];
const ensembles = await Promise.all(names.map((name) => ScratchEnsemble.open(name, `${root}/realization-0/iter-1`)));
await exportParquet(new EnsembleSet('odd', ensembles), folder, { columnKeys: 'FOPT', timeIndex: 'last' });
writeFileSync(`${folder}.json`, JSON.stringify(names));
