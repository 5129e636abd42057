/** Reads a repository, and never writes to its working tree or its index. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { UsageError } from '../src/errors.js';
import type { BenchRecord } from '../src/results/formats.js';
import { scratch } from '../src/target/guard.js';

export class Repository {
  private constructor(readonly root: string) {}

  /** The repository around a folder. Nothing outside one, or without git. */
  static around(folder: string): Repository | undefined {
    const root = new Repository(folder).git(['rev-parse', '--show-toplevel']);
    return root ? new Repository(realpathSync(root)) : undefined;
  }

  /** The full hash of a commit, if there is one of that name. */
  resolve(ref: string): string | undefined {
    return this.git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
  }

  /** The short names of its branches and tags. */
  refs(): string[] {
    return this.git(['for-each-ref', '--format=%(refname:short)'])?.split('\n') ?? [];
  }

  short(commit: string): string {
    return this.git(['rev-parse', '--short', commit])!;
  }

  /** Untracked files don't count, or our own results would make every tree dirty. */
  get isDirty(): boolean {
    return Boolean(this.git(['status', '--porcelain', '--untracked-files=no']));
  }

  /** HEAD if the tree is dirty, else the merge base with main, else the parent. */
  defaultBaseline(): { commit: string; why: string } | { reason: string } {
    const head = this.resolve('HEAD');
    if (!head) return { reason: 'the repository has no commit yet' };
    if (this.isDirty) return { commit: head, why: 'HEAD' };
    const main = ['main', 'origin/main', 'master', 'origin/master'].find((name) => this.resolve(name));
    const base = main && this.git(['merge-base', 'HEAD', main]);
    if (base && base !== head) return { commit: base, why: `the merge base with ${main}` };
    const parent = this.resolve('HEAD^');
    if (parent) return { commit: parent, why: 'the parent commit' };
    const shallow = this.git(['rev-parse', '--is-shallow-repository']) === 'true';
    return {
      reason: shallow
        ? 'this is a shallow clone without the parent commit; fetch more history'
        : 'this is the first commit',
    };
  }

  has(commit: string, path: string): boolean {
    return this.git(['cat-file', '-e', `${commit}:${relative(this.root, path)}`]) !== undefined;
  }

  /** Writes a commit's files to a scratch folder, through an index of its own. */
  export(commit: string): string {
    const folder = scratch();
    const tree = join(folder, 'tree');
    mkdirSync(tree);
    const env = { GIT_INDEX_FILE: join(folder, 'index') };
    const plain = ['-c', 'core.sparseCheckout=false', '-c', 'core.splitIndex=false'];
    const done =
      this.git([...plain, 'read-tree', commit], env) !== undefined &&
      this.git([...plain, 'checkout-index', '--all', `--prefix=${tree}/`], env) !== undefined;
    if (!done || !existsSync(tree)) throw new UsageError(`git cannot export ${commit} to ${tree}`);
    return tree;
  }

  describeHead(): BenchRecord['commit'] | undefined {
    const [hash, date, subject = ''] =
      this.git(['show', '--no-patch', '--no-show-signature', '--format=%h%n%cI%n%s', 'HEAD'])?.split('\n') ?? [];
    return hash ? { label: this.isDirty ? `${hash}-dirty` : hash, subject, date } : undefined;
  }

  private git(args: string[], env?: Record<string, string>): string | undefined {
    const { status, stdout } = spawnSync('git', ['--no-optional-locks', ...args], {
      cwd: this.root,
      encoding: 'utf8',
      env: { ...process.env, ...env },
      maxBuffer: 1 << 28,
    });
    return status === 0 ? stdout.trimEnd() : undefined;
  }
}
