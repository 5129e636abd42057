/** A git repository that goes away with the test. */
import { execFileSync } from 'node:child_process';
import { folder, write } from './cli.js';

const SETTINGS = [
  'user.name=Test',
  'user.email=test@example.org',
  'commit.gpgsign=false',
  'protocol.file.allow=always',
];

export interface TestRepository {
  cwd: string;
  git(...words: string[]): string;
  /** Writes these files, commits them, and returns the hash. */
  commit(changes: Record<string, string>): string;
}

/** `files` stay untracked. */
export function repository(files: Record<string, string> = {}, branch = 'main'): TestRepository {
  const cwd = folder(files);
  const git = (...words: string[]): string =>
    execFileSync('git', [...SETTINGS.flatMap((setting) => ['-c', setting]), ...words], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  const commit = (changes: Record<string, string>): string => {
    write(cwd, changes);
    git('add', '--', ...Object.keys(changes));
    git('commit', '-m', 'A change');
    return git('rev-parse', 'HEAD');
  };
  git('init', '-b', branch);
  return { cwd, git, commit };
}
