import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const exclude = ['node_modules', 'dist', 'results'];
// What the tests compile stays out of the user's own cache.
const env = { XDG_CACHE_HOME: join(import.meta.dirname, 'node_modules/.cache') };
// Most tests start worker pools of their own, so files take turns.
const shared = { env, testTimeout: 180_000, hookTimeout: 180_000, fileParallelism: false };

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: 'unit', include: ['**/*.test.ts'], exclude: [...exclude, '**/*.system.test.ts'] } },
      { test: { ...shared, name: 'system', include: ['**/*.system.test.ts'], exclude } },
    ],
  },
});
