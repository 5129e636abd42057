import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const exclude = ['node_modules', 'dist', 'results'];
// What the tests compile stays out of the user's own cache.
const env = { XDG_CACHE_HOME: join(import.meta.dirname, 'node_modules/.cache') };
const shared = { env, testTimeout: 180_000, hookTimeout: 180_000 };
const unit = { name: 'unit', include: ['**/*.test.ts'], exclude: [...exclude, '**/*.system.test.ts'], maxWorkers: 2 };
// These start worker pools of their own, so files take turns.
const system = { name: 'system', include: ['**/*.system.test.ts'], exclude, fileParallelism: false };

export default defineConfig({ test: { projects: [unit, system].map((own) => ({ test: { ...shared, ...own } })) } });
