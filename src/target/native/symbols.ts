/** Turns the addresses in a sanitizer's report into the target's own source positions, with addr2line. */
import { spawnSync } from 'node:child_process';
import { normalize } from 'node:path';
import type { Frame } from '../frame.js';
import type { Launch } from '../target.js';
import { isOnPath } from '../words.js';

const NOT_OWN_NAME =
  /^(__(asan|ubsan|sanitizer|interceptor|interception|libc)|___interceptor|_start$|\?\?|(std|core|alloc)::|rust_|__rust|operator (new|delete)|(mem|str)[a-z]{3,4}$|(m|c|re)alloc$|free$|printf_common|MemcmpInterceptorCommon)/;
const NOT_OWN_FILE = /native\/driver\/\w+\.[ch]$|^\/rustc\/|^\/usr\/(include|lib)\/|compiler-rt|libsanitizer/;

export function edgesOf({ command, cwd, env }: Launch): { count: number; addresses: number[] } {
  const { stdout } = spawnSync(command[0], ['--edges'], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 15_000,
    killSignal: 'SIGKILL',
  });
  const [count = 0, ...addresses] = stdout
    .split('\n')
    .filter((line) => /^(0x[\da-f]+|\d+)$/.test(line))
    .map(Number);
  return { count, addresses };
}

export class Symbols {
  private readonly known = new Map<number, Frame[]>();

  constructor(private readonly image: string) {}

  /** For each address its own frames, innermost first: there are several where code was inlined. */
  lookUp(addresses: number[]): Frame[][] {
    const fresh = [...new Set(addresses)].filter((address) => !this.known.has(address));
    const tool = fresh.length > 0 && ['llvm-addr2line', 'addr2line'].find(isOnPath);
    const input = fresh.map((address) => `0x${address.toString(16)}\n`).join('');
    const output = tool
      ? spawnSync(tool, ['-afiC', '-e', this.image], { input, encoding: 'utf8', maxBuffer: 1 << 28 }).stdout
      : '';
    const blocks = output.split(/^0x[\da-f]+\n/m).slice(1);
    fresh.forEach((address, i) => {
      const frames = [...(blocks[i] ?? '').matchAll(/(.*)\n(.*):(\d+|\?).*\n/g)].map(([, name, file, line]): Frame => ({
        name,
        file: file.startsWith('/') ? normalize(file) : '',
        line: Number(line) || 0,
      }));
      this.known.set(
        address,
        frames.filter(({ name, file }) => !NOT_OWN_NAME.test(name) && !NOT_OWN_FILE.test(file)),
      );
    });
    return addresses.map((address) => this.known.get(address)!);
  }

  /** The first stack in a sanitizer's report. */
  crashFrames(report: string): Frame[] {
    const [stack = ''] = /^ *#0 .*(\n *#\d+ .*)*/m.exec(report) ?? [];
    const own = stack.split('\n').filter((line) => line.includes(this.image));
    return this.lookUp(own.map((line) => Number(/0x[\da-f]+/.exec(line)?.[0]))).flat();
  }

  /** The calls that all samples of a hanging stack share. The innermost of them is the one that doesn't return. */
  hangFrames(output: string): Frame[] {
    // All but the interrupted address are return addresses, one past their call.
    const samples = [...output.matchAll(/^sci-hammer sample:(.*)/gm)].map(([, line]) =>
      line
        .trim()
        .split(' ')
        .map((address) => Number(address) - 1),
    );
    this.lookUp(samples.flat());
    const stacks = samples.map((sample) => this.lookUp(sample).flat().reverse()).filter((stack) => stack.length > 0);
    const parting = stacks[0]?.findIndex(({ name }, depth) => stacks.some((stack) => stack[depth]?.name !== name));
    return (stacks[0] ?? []).slice(0, parting < 0 ? undefined : parting).reverse();
  }
}
