/** Compiles a C or C++ source, or a static library, and links it with the driver. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { extname, join, relative, resolve } from 'node:path';
import { codeOf, UsageError } from '../../errors.js';
import { hashOf } from '../../hash.js';
import { runGuarded, scratch } from '../guard.js';
import type { Build, Launch, Purpose, Target } from '../target.js';
import { isOnPath, splitCommand } from '../words.js';
import { DRIVER_SOURCE } from './driver.js';
import { FUZZ_FLAGS, sanitizerEnvironment } from './sanitizers.js';
import { edgesOf } from './symbols.js';

/** Points a flag such as -I/repo/include into the copy of another commit, if that has the file. */
function relocated(flag: string, from: string, to: string): string {
  const [, option = '', path] = /^(-[IL]|-isystem|-iquote)?(.*)/s.exec(flag)!;
  const inside = relative(from, resolve(path));
  if (!existsSync(path) || inside.startsWith('..')) return flag;
  return option + (existsSync(join(to, inside)) ? join(to, inside) : resolve(path));
}

class Toolchain {
  readonly source: string;
  readonly isLibrary: boolean;
  /** For the target's own language. A library may hold C++, so it is linked as that if possible. */
  readonly compiler: string[];
  readonly flags: string[];
  readonly linkFlags: string[];

  constructor(private readonly target: Target) {
    const { moved } = target;
    const words = (name: string): string[] =>
      splitCommand(process.env[name] ?? '').map((word) =>
        moved && name.endsWith('FLAGS') ? relocated(word, ...moved) : word,
      );
    const chosen = (name: string, ...fallbacks: string[]): string[] =>
      words(name).length > 0 ? words(name) : [fallbacks.find(isOnPath) ?? fallbacks[0]];
    this.source = resolve(target.cwd, target.words[0]);
    this.isLibrary = extname(this.source) === '.a';
    const cc = chosen('CC', 'clang', 'cc', 'gcc');
    const cxx = /gcc/.test(cc[0]) ? chosen('CXX', 'g++') : chosen('CXX', 'clang++', 'c++', 'g++');
    const isCxx = this.isLibrary
      ? words('CXX').length > 0 || (words('CC').length === 0 && isOnPath(cxx[0]))
      : extname(this.source) !== '.c';
    this.compiler = isCxx ? cxx : cc;
    this.flags = [...words('CFLAGS'), ...(isCxx ? words('CXXFLAGS') : [])];
    this.linkFlags = words('LDFLAGS');
  }

  async run(command: string[]): Promise<string> {
    const { name, cwd } = this.target;
    const { code, stdout, stderr } = await runGuarded(command, { cwd }).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'EACCES') throw error;
      throw new UsageError(
        `${name} needs a C compiler, but ${command[0]} was not found. Install clang, or name one in CC or CXX`,
      );
    });
    if (code === 0) return stdout;
    const hint = /undefined.*LLVMFuzzerTestOneInput/.test(stderr)
      ? '\nIt must define LLVMFuzzerTestOneInput, in C++ as extern "C".'
      : /libclang_rt|libasan/.test(stderr)
        ? "\nThe sanitizer runtime is missing. On Debian, clang's is in libclang-rt-dev."
        : '';
    throw new UsageError(`${name} does not compile:\n${stderr.trim().split('\n').slice(0, 30).join('\n')}${hint}`);
  }

  async link(flags: string[], driverFlags: string[]): Promise<Launch> {
    const folder = scratch();
    const [driver, image] = [join(folder, 'driver.o'), join(folder, 'codec')];
    await this.run([
      ...this.compiler,
      '-x',
      'c',
      '-O3',
      '-gdwarf-4',
      '-fno-omit-frame-pointer',
      ...driverFlags,
      '-c',
      ...DRIVER_SOURCE,
      '-o',
      driver,
    ]);
    // A weak reference doesn't pull a member out of a library.
    const optional = ['SciHammerRoundTrip', 'LLVMFuzzerInitialize'].filter(
      (name) => this.isLibrary && readFileSync(this.source).includes(name),
    );
    await this.run([
      ...this.compiler,
      ...flags,
      '-no-pie',
      driver,
      ...optional.map((name) => `-Wl,-u,${name}`),
      this.source,
      ...this.flags,
      ...this.linkFlags,
      '-lm',
      '-lpthread',
      '-ldl',
      '-Wno-unused-command-line-argument',
      '-o',
      image,
    ]);
    const { kind, name, cwd } = this.target;
    return { kind, name, cwd, image, command: [image], env: sanitizerEnvironment() };
  }

  /** Over the sources, the headers that they include, the files that the flags name, and the macros. */
  async fingerprint(): Promise<string> {
    const rules = this.isLibrary
      ? ''
      : await this.run([...this.compiler, '-MM', '-w', this.source, ...this.flags]).catch(() => '');
    const included = (rules.replaceAll('\\\n', ' ').match(/(?:\\.|\S)+/g) ?? []).map((word) =>
      word.replace(/\\(.)|\$(\$)/g, '$1$2'),
    );
    const files = [this.source, ...included, ...this.flags, ...this.linkFlags].map((word) =>
      resolve(this.target.cwd, word),
    );
    const contents = files
      .filter((file) => existsSync(file) && statSync(file).isFile())
      .map((file) => readFileSync(file));
    return hashOf(...contents, ...this.flags.filter((flag) => flag.startsWith('-D')));
  }
}

export async function buildNative(target: Target, purpose: Purpose): Promise<Build> {
  const tools = new Toolchain(target);
  const isClang = (await tools.run([...tools.compiler, '--version'])).includes('clang');
  const fingerprint = await tools.fingerprint();
  if (purpose === 'time') return { target, fingerprint, launch: await tools.link(['-O2'], []) };
  if (!isClang)
    return {
      target,
      fingerprint,
      launch: await tools.link(FUZZ_FLAGS.gcc, []),
      blind: `${tools.compiler[0]} is not clang`,
    };
  const [launch, traced] = await Promise.all([
    tools.link(FUZZ_FLAGS.coverage, []),
    tools.link(FUZZ_FLAGS.comparisons, ['-DTRACED']),
  ]);
  if (edgesOf(launch).count > 0) return { target, fingerprint, launch, traced };
  return { target, fingerprint, launch, blind: 'the library was built without SanitizerCoverage counters' };
}
