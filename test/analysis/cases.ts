import { summaryFiles } from '../support/summary-cases.js';

export { openRuns } from '../support/summary-cases.js';

/** The date some days after the start of every case here, 2020-01-01. */
export const day = (days) => new Date(Date.UTC(2020, 0, 1) + Math.round(days * 86_400_000));

export const caseFiles = ({ TIME, ...vectors }, base = 'CASE') => summaryFiles({ base, times: TIME, vectors });

export const CRASHED = { ERROR: '<error><step>FLOW</step><reason>it diverged</reason></error>' };

/** A frame's column, with null for what is missing. */
export const valuesOf = (frame, name) => frame.toRows().map((row) => row[name]);
export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
