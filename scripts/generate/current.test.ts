import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generatedFiles } from './files.js';

test.each(generatedFiles())('%s is current; if not, run npm run generate', (path, text) => {
  expect(readFileSync(path, 'utf8')).toBe(text);
});
