// ERT's manifest.json lists the files that it expects a run to make.
import { basename, dirname, isAbsolute } from 'node:path';
import { formatList } from '../../base/wording.js';
import { caseBaseOf, toCaseBase } from '../../eclipse/case-files.js';
import { isRecord } from '../../io/text/documents.js';
import { CONVERTED_FOLDERS, convertedName } from '../find-case.js';
import { type FileChoice, type RunpathFiles, wantPresent } from './runpath-files.js';
import { parseJsonOrNothing } from './steps.js';

/** An absolute path is passed over: it is wrong once a case is copied. A manifest that cannot be read expects nothing. */
function expectedFiles(files: RunpathFiles): string[] {
  const manifest = parseJsonOrNothing(files.text('manifest.json'));
  const names = isRecord(manifest) ? Object.values(manifest) : [];
  return [...new Set(names.filter((name) => typeof name === 'string').filter((name) => !isAbsolute(name)))];
}

const absentFiles = (files: RunpathFiles) => expectedFiles(files).filter((name) => files.time(name) === undefined);
const summaryKindOf = (name: string) => (['smspec', 'unsmry'] as const).find((kind) => caseBaseOf(name, [kind]));

export const chooseManifest: FileChoice = (files) => wantPresent(files, 'text', ['manifest.json']);

export const chooseExpectedFiles: FileChoice = (files) => expectedFiles(files).map((name) => ['time', name]);

/** ERT names the binary, unified summary files, but the summary may be there in another form. */
export const chooseOtherForms: FileChoice = (files) => {
  const folders = absentFiles(files).flatMap((name) =>
    summaryKindOf(name) ? [dirname(name), ...CONVERTED_FOLDERS] : [],
  );
  return [...new Set(folders)].map((folder) => ['names', folder]);
};

function hasOtherForm(files: RunpathFiles, name: string): boolean {
  const kind = summaryKindOf(name);
  if (!kind) return false;
  const base = toCaseBase(toCaseBase(basename(name)));
  return (
    files.names(dirname(name)).some((other) => caseBaseOf(other, [kind]) === base) ||
    CONVERTED_FOLDERS.some((folder) => files.names(folder).includes(convertedName(base)))
  );
}

/** What is amiss with a run whose steps have all succeeded. */
export function describeMissingResults(files: RunpathFiles): string | null {
  const missing = absentFiles(files).filter((name) => !files.fault(name) && !hasOtherForm(files, name));
  return missing.length
    ? `its steps succeeded, but results that ERT expects are missing: ${formatList(missing, 4)}`
    : null;
}
