/** What a TARGET argument names, and what building it gives. All of it is plain data that can cross threads. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { UsageError } from '../errors.js';
import { suggestion } from '../text.js';
import { splitCommand } from './words.js';

export interface Target {
  kind: 'core' | 'module' | 'native' | 'program';
  /** As the user wrote it. */
  name: string;
  /** The file, or the words of the command. */
  words: string[];
  /** Where relative paths start. */
  cwd: string;
  /** Set on a copy from another commit: paths into the first folder mean the second. */
  moved?: [string, string];
}

/** How to start a process that speaks the batch protocol. */
export interface Launch {
  kind: Target['kind'];
  name: string;
  command: string[];
  cwd: string;
  env?: Record<string, string>;
  /** The bundle or binary in which its stack frames lie. */
  image?: string;
}

export interface Build {
  target: Target;
  /** Absent where the core runs in the worker's own thread. */
  launch?: Launch;
  /** A second copy that reports its comparisons. */
  traced?: Launch;
  /** Why there is no coverage, if there is none. */
  blind?: string;
  /** Changes with the target's code, but not with where it lies. */
  fingerprint: string;
}

/** Fuzzing wants coverage and sanitizers; timing wants neither. */
export type Purpose = 'fuzz' | 'time';

const EXTENSIONS = {
  module: ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'],
  native: ['.c', '.cc', '.cpp', '.cxx', '.a'],
};

function kindOfFile(path: string): 'module' | 'native' | undefined {
  return (['module', 'native'] as const).find((kind) => EXTENSIONS[kind].includes(extname(path)));
}

function targetsBeside(path: string): string[] {
  try {
    return readdirSync(dirname(path)).filter(kindOfFile);
  } catch {
    return [];
  }
}

export function looksLikeTarget(text: string): boolean {
  return text === 'core' || text.startsWith('exec:') || (kindOfFile(text) !== undefined && existsSync(text));
}

export function parseTarget(name = 'core'): Target {
  const cwd = process.cwd();
  if (name === 'core') return { kind: 'core', name, words: [], cwd };
  if (name.startsWith('exec:')) {
    const words = splitCommand(name.slice('exec:'.length));
    if (words.length === 0) throw new UsageError('exec: needs a command, as in "exec:python3 codec.py"');
    return { kind: 'program', name, words, cwd };
  }
  const found = statSync(name, { throwIfNoEntry: false });
  if (!found)
    throw new UsageError(
      `the target ${name} does not exist${suggestion(basename(name), ['core', ...targetsBeside(name)])}`,
    );
  const kind = kindOfFile(name);
  if (!kind || !found.isFile()) {
    throw new UsageError(
      `${name} is not a target. Give a file ending in ${Object.values(EXTENSIONS).flat().join(' ')}, or exec:COMMAND, or core`,
    );
  }
  return { kind, name, words: [name], cwd };
}
