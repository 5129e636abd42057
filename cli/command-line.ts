import { existsSync } from 'node:fs';
import { ROOT } from '../src/package.js';
import { shortPath } from '../src/target/frame.js';
import { isOnPath, shellWord } from '../src/target/words.js';

const COMPILER_VARIABLES = ['CC', 'CXX', 'CFLAGS', 'CXXFLAGS', 'LDFLAGS'];

/** A command of ours that can be pasted into a shell in this folder. */
export function commandLine(words: string[], needsCompiler: boolean): string {
  const variables = COMPILER_VARIABLES.flatMap((name) =>
    needsCompiler && process.env[name] ? `${name}=${shellWord(process.env[name])}` : [],
  );
  const isLocal = existsSync('node_modules/.bin/sci-hammer') || process.cwd() === ROOT;
  const program = isLocal
    ? ['npx', 'sci-hammer']
    : isOnPath('sci-hammer')
      ? ['sci-hammer']
      : ['node', shortPath(process.argv[1])];
  return [...variables, ...[...program, ...words].map(shellWord)].join(' ');
}
