/** Finds what the candidate is measured against: another target, or the same one as an earlier commit had it. */
import { existsSync, mkdirSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { UsageError } from '../src/errors.js';
import { ROOT } from '../src/package.js';
import { runGuarded } from '../src/target/guard.js';
import { looksLikeTarget, parseTarget, type Target } from '../src/target/target.js';
import { suggestion } from '../src/text.js';
import { Repository } from './git.js';

const CORE_ENTRY = join(ROOT, 'src/index.ts');

export type Baseline = { target: Target; label: string } | { reason: string };

/** The files that make up a target, as far as its name tells. */
function filesOf({ kind, words, cwd }: Target): string[] {
  const paths = kind === 'core' ? [CORE_ENTRY] : words.map((word) => resolve(cwd, word));
  return paths.filter((path) => existsSync(path) && statSync(path).isFile()).map((path) => realpathSync(path));
}

export function repositoryOf(target: Target): Repository | undefined {
  const file = filesOf(target).at(-1);
  return file === undefined ? Repository.around(target.cwd) : Repository.around(dirname(file));
}

/** The baseline uses the packages that are installed now. */
function linkPackages(file: string, root: string, tree: string): void {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    const link = join(
      relative(root, folder).startsWith('..') ? dirname(tree) : join(tree, relative(root, folder)),
      'node_modules',
    );
    if (existsSync(join(folder, 'node_modules')) && !existsSync(link)) symlinkSync(join(folder, 'node_modules'), link);
  }
}

async function atCommit(target: Target, repository: Repository, commit: string, label: string): Promise<Baseline> {
  const { root } = repository;
  const files = filesOf(target).filter((file) => repository.has(commit, file));
  if (files.length === 0)
    return { reason: `${target.kind === 'core' ? 'the source of the core' : target.name} is not in ${label}` };
  const tree = repository.export(commit);
  const moved = (path: string): string =>
    relative(root, path).startsWith('..') ? path : join(tree, relative(root, path));
  for (const file of files) linkPackages(file, root, tree);
  const cwd = moved(realpathSync(target.kind === 'core' ? ROOT : target.cwd));
  mkdirSync(cwd, { recursive: true });
  if (target.kind === 'core') {
    const { code, stderr } = await runGuarded([process.execPath, 'scripts/build-kernel.js'], { cwd });
    if (code !== 0) return { reason: `the kernel of ${label} does not build: ${stderr.slice(0, 300)}` };
  }
  // A file that the commit lacks, such as an interpreter in a virtual environment, is taken from where it is now.
  const words = target.words.map((word) => {
    const [file] = filesOf({ ...target, words: [word] });
    return file === undefined ? word : files.includes(file) ? moved(file) : resolve(target.cwd, word);
  });
  return { target: { ...target, name: `${target.name} at ${label}`, words, cwd, moved: [root, tree] }, label };
}

export async function findBaseline(target: Target, against: string | undefined): Promise<Baseline> {
  if (against === 'none') return { reason: 'none was asked for' };
  if (against !== undefined && looksLikeTarget(against)) return { target: parseTarget(against), label: against };
  const repository = repositoryOf(target);
  if (against !== undefined) {
    const commit = repository?.resolve(against);
    if (!repository || !commit) {
      const hint = repository
        ? suggestion(against, ['none', 'core', 'HEAD', ...repository.refs()])
        : ', and there is no git repository here';
      throw new UsageError(`--against ${against} is neither a target nor a git ref${hint}`);
    }
    return atCommit(
      target,
      repository,
      commit,
      commit.startsWith(against) ? repository.short(commit) : `${against} (${repository.short(commit)})`,
    );
  }
  if (!repository) return { reason: `${target.name} is not in a git repository, or git is not installed` };
  const found = repository.defaultBaseline();
  return 'reason' in found
    ? found
    : atCommit(target, repository, found.commit, `${found.why} (${repository.short(found.commit)})`);
}
