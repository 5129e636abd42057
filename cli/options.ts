/** The flags that several commands share. */
import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import type { Settings } from '../src/codec/judge.js';
import { UsageError } from '../src/errors.js';
import type { Profile } from '../src/spec/profile.js';
import { choice, duration, integer, list, repeated } from './values.js';

export const TARGET = 'a .ts, .js, .c, .cpp or .a file, exec:COMMAND, or core';

export interface ProfileFlags extends Omit<Profile, 'spec'> {
  only?: string[];
  protocol?: string[];
  sender?: string;
  receiver?: string;
  waive?: string[];
  spec?: string[];
}

export const workersOption = (): Option =>
  new Option('--workers <n>', 'worker threads')
    .argParser(integer(1, 256))
    .default(availableParallelism(), 'one per core');
export const timeoutOption = (): Option =>
  new Option('--timeout <time>', 'a call that takes longer is a hang').argParser(duration).default(1000, '1s');
export const crashesOnlyOption = (): Option =>
  new Option('--crashes-only', 'ignore verdicts, as for a harness that always returns 0');
export const jsonOption = (): Option => new Option('--json', 'print JSON only');

/** Ends a command's definition, with the profile flags and an example. */
export function withProfile(command: Command, example: string): Command {
  return command
    .optionsGroup('Profile:')
    .option('--edition <edition>', 'of SCI Generic: 3.3 (default) or 3.2', choice('3.3', '3.2'))
    .option('--byte-order <order>', 'of the message type: little (default) or big', choice('little', 'big'))
    .option('--im <code>', "permit only one infrastructure manager's values")
    .option('--only <standards>', 'what the codec must accept, of generic,io,ils', list)
    .option('--protocol <types>', 'the protocol types that it must accept, as 0x40,0x90', list)
    .option('--sender <id>', 'the sender that it expects, padded with _')
    .option('--receiver <id>', 'the receiver that it expects, padded with _')
    .option('--waive <rule>', 'set a rule aside; may be repeated', list)
    .option('--spec <tables>', 'more tables: sci-p,sci-ls,sci-tds or your own files', repeated)
    .addHelpText('after', `\nExample:\n  sci-hammer ${example}`);
}

function protocolNumber(text: string): number {
  if (!/^(0x)?[\da-f]{1,2}$/i.test(text))
    throw new UsageError(`--protocol takes hex bytes such as 0x40,0x90, not ${JSON.stringify(text)}`);
  return parseInt(text, 16);
}

/** `flags` are the same settings as words of a command. */
export async function readProfile({
  edition,
  byteOrder,
  im,
  only,
  protocol,
  sender,
  receiver,
  waive,
  spec,
}: ProfileFlags): Promise<{ settings: Settings; flags: string[] }> {
  const tables = spec && (await (await import('../src/spec/load.js')).loadTables(spec));
  const given = Object.entries({
    edition,
    'byte-order': byteOrder,
    im,
    only: only?.join(),
    protocol: protocol?.join(),
    sender,
    receiver,
    waive: waive?.join(),
    spec,
  });
  return {
    settings: {
      profile: { edition, byteOrder, im, spec: tables },
      scope: { only, protocols: protocol?.map(protocolNumber), sender, receiver, waive },
    },
    flags: given.flatMap(([name, value]) => [value ?? []].flat().flatMap((one) => [`--${name}`, one])),
  };
}
