import { isAbsolute, join } from 'node:path';
import { FmuError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { findCaseFiles, toCaseBase } from '../../eclipse/case-files.js';
import { kindOfPath } from '../../io/folder.js';
import { isRecord, parseJson } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import { findConvertedFile } from '../find-case.js';

/** The files that ERT expects a run to make. An absolute path is passed over: it is wrong once a case is copied. */
function loadExpected(runpath: string): string[] {
  const path = join(runpath, 'manifest.json');
  const manifest = kindOfPath(path) ? parseJson(loadText(path), path) : undefined;
  const files = isRecord(manifest) ? Object.values(manifest) : [];
  return [...new Set(files.filter((file) => typeof file === 'string').filter((file) => !isAbsolute(file)))];
}

/** ERT names the binary, unified summary files, but the summary may be there in another form. */
function isThere(runpath: string, file: string): boolean {
  const path = join(runpath, file);
  if (kindOfPath(path)) return true;
  const kind = (['smspec', 'unsmry'] as const).find((one) => file.toLowerCase().endsWith(`.${one}`));
  if (!kind) return false;
  const base = toCaseBase(path.replace(/\.DATA(?=\.\w{6}$)/i, ''));
  return findCaseFiles(base, kind).length > 0 || findConvertedFile(runpath, base) !== undefined;
}

/** What is amiss with a run whose steps have all succeeded: the files in ERT's manifest.json that are not there. */
export function describeMissingResults(runpath: string): string | null {
  try {
    const missing = loadExpected(runpath).filter((file) => !isThere(runpath, file));
    return missing.length
      ? `its steps succeeded, but results that ERT expects are missing: ${formatList(missing, 4)}`
      : null;
  } catch (error) {
    // A manifest that cannot be read says nothing against the run.
    if (error instanceof FmuError) return null;
    throw error;
  }
}
