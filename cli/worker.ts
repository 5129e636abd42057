import type { Command } from 'commander';
import { type ProfileFlags, readProfile, TARGET, withProfile, workersOption } from './options.js';
import { interruption, say } from './terminal.js';

async function run(
  name: string | undefined,
  options: ProfileFlags & { queue: string; workers: number },
): Promise<void> {
  const signal = interruption();
  const [{ lend }, { parseTarget }] = await Promise.all([
    import('../fuzz/fleet/lender.js'),
    import('../src/target/target.js'),
  ]);
  const { settings } = await readProfile(options);
  await lend({ ...options, target: parseTarget(name), settings, signal, say });
}

export function addWorker(program: Command): void {
  const command = program
    .command('worker')
    .description("lend this machine's cores to campaigns, until Ctrl-C")
    .argument('[target]', `this machine's copy of the target: ${TARGET} (default)`)
    .requiredOption('--queue <url>', 'the Redis that the coordinator uses')
    .addOption(workersOption());
  withProfile(command, 'worker my-codec.ts --queue redis://127.0.0.1:6379').action(run);
}
