/** `check --summary` against tshark on a capture of one gigabyte, and against itself on a tenth of that. Needs GNU time. */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { workloadsOf } from '../../bench/workloads.js';
import { telegramAt } from '../../src/batch.js';
import { Judge } from '../../src/codec/judge.js';
import { runGuarded, scratch } from '../../src/target/guard.js';
import { ipv4, pcap, pdu, udp } from '../../testing/captures.js';
import { CLI } from '../support.js';
import { costRow, type Row } from './row.js';

const PCAP_HEADER = 24;
/** From the start of a record to the sequence number of its safety PDU: the record's header, Ethernet, IP, UDP, RaSTA. */
const SEQUENCE_AT = 16 + 14 + 20 + 8 + 20;

/** The mixed workload over and over, one telegram a packet, with sequence numbers that go on rising. */
function writeCapture(size: number): string {
  const {
    batch,
    list: [{ count }],
  } = workloadsOf(new Judge(), ['mixed']);
  const file = pcap(Array.from({ length: count }, (_, i) => ipv4(udp(pdu(i, [Buffer.from(telegramAt(batch, i))])))));
  const path = join(scratch(), 'capture.pcap');
  for (let written = 0, sequence = 0; written < size; written += file.length) {
    for (let at = PCAP_HEADER; at < file.length; at += 16 + file.readUInt32LE(at + 8))
      file.writeUInt32LE(sequence++, at + SEQUENCE_AT);
    appendFileSync(path, file.subarray(written === 0 ? 0 : PCAP_HEADER));
  }
  return path;
}

async function timed(command: string[]): Promise<{ seconds: number; megabytes: number }> {
  const { code, stderr } = await runGuarded(['sh', '-c', 'exec time -f "%e %M" "$@" >/dev/null', 'sh', ...command], {});
  if (code !== 0) throw new Error(`${command[0]} failed:\n${stderr}`);
  const [seconds, kilobytes] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return { seconds, megabytes: kilobytes / 1000 };
}

export async function captureRatios(): Promise<Row[]> {
  const [small, large] = [writeCapture(1e8), writeCapture(1e9)];
  const [tenth, ours] = [
    await timed([...CLI, 'check', '--summary', small]),
    await timed([...CLI, 'check', '--summary', large]),
  ];
  const tshark = await timed(['tshark', '-r', large, '-T', 'fields', '-e', 'udp.payload']);
  const what = 'check --summary on 1 GB';
  return [
    costRow(what, 'tshark', 's', ours.seconds, tshark.seconds),
    costRow(what, 'tshark', 'MB', ours.megabytes, tshark.megabytes),
    costRow(what, 'itself on 0.1 GB', 's', ours.seconds, tenth.seconds),
  ];
}
