/** The file that says what a saved folder holds. Replacing it is what makes a save take effect. */
export const INDEX_NAME = 'fmu-frames.json';

/** The file by which a folder from Python fmu-ensemble's `to_disk` is known. */
export const PYTHON_NAME = '_name';
