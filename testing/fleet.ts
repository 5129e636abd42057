/** A Redis on loopback, a coordinator and workers, which all go away with the test. */
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { CampaignRecord } from '../src/results/formats.js';
import { folder, type Running, start, until } from './cli.js';

export const PASSWORD = 'open-sesame';

type Env = Record<string, string>;

interface Server {
  child: ChildProcess;
  port: number;
  url: string;
  ask(...words: string[]): string;
  /** Makes a user with these ACL rules, and returns its URL. */
  user(rules: string): string;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Without persistence, so that a restart loses everything. */
export async function startRedis(more: string[] = [], port?: number): Promise<Server> {
  port ??= await freePort();
  const child = spawn(
    'redis-server',
    ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', PASSWORD, ...more],
    { cwd: folder() },
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stdout.on('data', (data) => (log += data));
  await until(() => log.includes('Ready to accept'));
  const ask = (...words: string[]): string =>
    execFileSync('redis-cli', ['-h', '127.0.0.1', '-p', String(port), ...words], {
      encoding: 'utf8',
      env: { ...process.env, REDISCLI_AUTH: PASSWORD },
    }).trim();
  const user = (rules: string): string => {
    ask('acl', 'setuser', 'limited', 'reset', 'on', `>${PASSWORD}`, ...rules.split(' '));
    return `redis://limited:${PASSWORD}@127.0.0.1:${port}`;
  };
  return { child, port, ask, user, url: `redis://:${PASSWORD}@127.0.0.1:${port}` };
}

export function worker(source: string, url: string, more: string[] = [], env?: Env): Running {
  return start(folder({ 'copy.ts': source }), ['worker', 'copy.ts', '--queue', url, '--workers', '1', ...more], env);
}

/** Of `codec.ts`, into the folder `out`. */
export function coordinator(cwd: string, url: string, more: string[] = [], env?: Env): Running {
  return start(cwd, ['fuzz', 'codec.ts', '--queue', url, '--out', 'out', '--json', '--time', '1h', ...more], env);
}

export function recordIn(cwd: string): CampaignRecord {
  return JSON.parse(readFileSync(join(cwd, 'out/campaign.json'), 'utf8')) as CampaignRecord;
}
