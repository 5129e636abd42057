import type { Command } from 'commander';
import { UsageError } from '../src/errors.js';
import { printable } from '../src/text.js';
import { crashesOnlyOption, type ProfileFlags, readProfile, TARGET, timeoutOption, withProfile } from './options.js';
import { coloured, columns, print, say } from './terminal.js';

async function run(
  name: string,
  paths: string[],
  options: ProfileFlags & { timeout: number; crashesOnly?: true },
): Promise<void> {
  const [{ collectInputs }, { sourceOf }, { openLab, replay }, { showFinding }] = await Promise.all([
    import('../src/capture/input.js'),
    import('../src/capture/sink.js'),
    import('../fuzz/findings/replay.js'),
    import('../fuzz/findings/show.js'),
  ]);
  const { settings } = await readProfile(options);
  const inputs = await collectInputs(paths, say);
  if (inputs.length === 0) throw new UsageError(`there is no telegram in ${paths.join(', ')}`);
  const lab = await openLab(name, settings, options.timeout, options.crashesOnly);
  for (const { bytes, origin } of inputs) {
    const finding = await replay(lab, bytes, origin.file);
    print(
      `${printable(sourceOf(origin))}: ${finding ? `${coloured('fails', false)}\n${showFinding(finding, undefined, columns())}` : coloured('ok', true)}`,
    );
    if (finding) process.exitCode = 1;
  }
}

export function addReplay(program: Command): void {
  const command = program
    .command('replay')
    .description('run saved inputs again: exits with 1 while a fault is there')
    .argument('<target>', TARGET)
    .argument('<file...>', 'findings, or anything else that check reads')
    .addOption(timeoutOption())
    .addOption(crashesOnlyOption());
  withProfile(command, 'replay my-codec.ts nightly/findings').action(run);
}
