import { defineConfig } from 'vitest/config';

const exclude = ['node_modules', 'dist', 'results'];
// Most tests start worker pools of their own, so files take turns.
const shared = { testTimeout: 180_000, hookTimeout: 180_000, fileParallelism: false };

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: 'unit', include: ['**/*.test.ts'], exclude: [...exclude, '**/*.system.test.ts'] } },
      { test: { ...shared, name: 'system', include: ['**/*.system.test.ts'], exclude } },
    ],
  },
});
