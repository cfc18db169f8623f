import fc from 'fast-check';
import { setLogger } from '../../src/base/diagnostics.js';

fc.configureGlobal({ seed: 20200101 });
setLogger(null);
