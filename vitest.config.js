import { defineConfig } from 'vitest/config';
import { pageScript } from './page-script.plugin.js';

export default defineConfig({
  plugins: [pageScript()],
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // A zone far from UTC and with summer time, so that any use of local time shows.
    env: { TZ: 'Pacific/Chatham' },
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
