import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../src/package.js';
import { folder, fuzz, kinds, parsed, run, start, until, withFaults } from '../../testing/cli.js';

const PASSWORD = 'open-sesame';
const FAULTY = withFaults(
  'empty checksum refused',
  'Route Request, byte 83: upper bound one too high',
  'last byte of the padding unchecked',
  'string prefix',
);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Without persistence, so that a restart loses everything. */
async function startRedis(port, more = []) {
  const child = spawn(
    'redis-server',
    ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', PASSWORD, ...more],
    { cwd: folder() },
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stdout.on('data', (data) => (log += data));
  await until(() => log.includes('Ready to accept'));
  const ask = (...words) =>
    execFileSync('redis-cli', ['-p', String(port), ...words], {
      encoding: 'utf8',
      env: { ...process.env, REDISCLI_AUTH: PASSWORD },
    }).trim();
  return { child, port, ask, url: `redis://:${PASSWORD}@127.0.0.1:${port}` };
}

const worker = (source, url, more = [], env) =>
  start(folder({ 'copy.ts': source }), ['worker', 'copy.ts', '--queue', url, '--workers', '1', ...more], env);
const coordinator = (cwd, url, more = [], env) =>
  start(cwd, ['fuzz', 'codec.ts', '--queue', url, '--out', 'out', '--json', '--time', '1h', ...more], env);
const recordIn = (cwd) => JSON.parse(readFileSync(join(cwd, 'out/campaign.json'), 'utf8'));

test('killing a worker, Redis and the coordinator loses and doubles nothing', async () => {
  const localFolder = folder({ 'codec.ts': FAULTY });
  const local = await fuzz(localFolder, 'codec.ts', 1_100_000);
  const redis = await startRedis(await freePort());
  const cwd = folder({ 'codec.ts': FAULTY });
  const first = coordinator(cwd, redis.url);
  await first.said(/Waiting for a worker/);
  const workers = [worker(FAULTY, redis.url), worker(FAULTY, redis.url)];
  await first.said(/found /);
  workers[0].child.kill('SIGKILL');
  workers.push(worker(FAULTY, redis.url));
  await until(() => recordIn(cwd).sweep.done.length > 5);
  redis.child.kill('SIGKILL');
  await first.said(/Lost Redis/);
  const restarted = await startRedis(redis.port);
  const done = recordIn(cwd).executions;
  await until(() => recordIn(cwd).executions > done);
  first.child.kill('SIGKILL');
  await first.done;
  const second = coordinator(cwd, redis.url);
  await second.said(/Carrying on/);
  await until(
    () => recordIn(cwd).sweep.done.length === recordIn(cwd).sweep.units && recordIn(cwd).findings.length >= 4,
  );
  second.child.kill('SIGINT');
  // The padding fault is in every identifier, and is reported in whichever a worker reaches first.
  const faults = (result) =>
    kinds(result)
      .map((kind) => kind.replace(/ (ils\.[\w-]+-id|header\.(sender|receiver))$/, ''))
      .sort();
  expect(faults(parsed(await second.done))).toEqual(faults(local));
  expect(recordIn(cwd).sweep.inputs).toBe(recordIn(localFolder).sweep.inputs);
  expect(restarted.ask('keys', '*')).toBe('');
  expect(
    [first, second, ...workers].map(({ stdout, stderr }) => stdout + stderr).join() +
      readFileSync(join(cwd, 'out/report.html')),
  ).not.toContain(PASSWORD);
});

test('two campaigns on one Redis stay apart, and junk in it is ignored', async () => {
  const redis = await startRedis(await freePort());
  redis.ask('set', 'sci-hammer:offer:junk', '{"id":"../../x"}');
  const results = await Promise.all(
    [withFaults('empty checksum refused'), withFaults('protocol type unchecked')].map(async (source) => {
      const campaign = coordinator(folder({ 'codec.ts': source }), redis.url, ['--runs', '50000']);
      await campaign.said(/Waiting for a worker/);
      worker(source, redis.url);
      return kinds(parsed(await campaign.done));
    }),
  );
  expect(results).toEqual([['rejects-legal'], ['accepts-illegal header.protocol-type']]);
  expect(redis.ask('keys', '*')).toBe('sci-hammer:offer:junk');
});

test('a worker refuses a campaign whose target or tables differ, and says which', async () => {
  const { url } = await startRedis(await freePort());
  await coordinator(folder({ 'codec.ts': FAULTY }), url).said(/Waiting for a worker/);
  const refusals = await Promise.all(
    [worker(withFaults(), url), worker(FAULTY, url, ['--spec', join(ROOT, 'examples/illustration-spec.json')])].map(
      ({ done }) => done,
    ),
  );
  expect(refusals).toMatchObject([
    { code: 2, stderr: expect.stringContaining('its target differs') },
    { code: 2, stderr: expect.stringContaining('its tables differ') },
  ]);
});

test('rediss:// works', async () => {
  const keys = folder();
  execFileSync(
    'openssl',
    'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1'.split(
      ' ',
    ),
    { cwd: keys, stdio: 'pipe' },
  );
  const port = await freePort();
  await startRedis(0, [
    '--tls-port',
    String(port),
    '--tls-cert-file',
    join(keys, 'cert'),
    '--tls-key-file',
    join(keys, 'key'),
    '--tls-auth-clients',
    'no',
  ]);
  const [url, env] = [`rediss://:${PASSWORD}@127.0.0.1:${port}`, { NODE_EXTRA_CA_CERTS: join(keys, 'cert') }];
  worker(FAULTY, url, [], env);
  expect(parsed(await coordinator(folder({ 'codec.ts': FAULTY }), url, ['--fail-fast'], env).done).code).toBe(1);
});

test('an unreachable Redis and a wrong password are errors that keep the password secret', async () => {
  const { port } = await startRedis(await freePort());
  for (const [command, address, why] of [
    ['fuzz', await freePort(), /ECONNREFUSED/],
    ['worker', port, /WRONGPASS/],
  ]) {
    const { code, stderr } = await run(folder(), [command, '--queue', `redis://:hush@127.0.0.1:${address}`]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(why)]);
    expect(stderr).not.toContain('hush');
  }
});
