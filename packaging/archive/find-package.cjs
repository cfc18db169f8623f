// bin/node loads this first, so that a script in any folder can import or require 'fmu-frames'.
// A copy that is installed beside the script comes before the archive's.
const Module = require('node:module');
const { pathToFileURL } = require('node:url');
const { isMainThread } = require('node:worker_threads');

// From this file, the package is found by its own name.
const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, parent, ...rest) {
  try {
    return resolveFilename.call(this, request, parent, ...rest);
  } catch (error) {
    if (error.code !== 'MODULE_NOT_FOUND' || !/^fmu-frames(\/|$)/.test(request)) throw error;
    return resolveFilename.call(this, request, module);
  }
};

// The hook for `import` runs in a thread, which loads this file too.
if (isMainThread) Module.register('./import-hook.mjs', pathToFileURL(__filename));
