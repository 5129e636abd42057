import { expect, test } from 'vitest';
import { folder, parsed, until, withFaults } from '../../testing/cli.js';
import { coordinator, recordIn, startRedis, worker } from '../../testing/fleet.js';

const CORRECT = withFaults();

async function working(url, more) {
  const lender = worker(CORRECT, url);
  await lender.said(/Waiting for a campaign/);
  const cwd = folder({ 'codec.ts': CORRECT });
  const campaign = coordinator(cwd, url, more);
  await campaign.said(/Workers connected: 1/);
  return { cwd, campaign, lender };
}

test.each([
  ['runs out of memory', (redis) => redis.ask('config', 'set', 'maxmemory', '1'), /OOM command not allowed/],
  ['withdraws a permission', (redis) => redis.ask('acl', 'setuser', 'limited', '-evalsha', '-eval'), /NOPERM/],
  [
    'changes the password',
    (redis) => [
      redis.ask('acl', 'setuser', 'limited', 'resetpass', '>new'),
      redis.ask('client', 'kill', 'user', 'limited'),
    ],
    /WRONGPASS/,
  ],
])('a Redis that %s ends coordinator and worker with its words', async (_, spoil, words) => {
  const redis = await startRedis();
  const { campaign, lender } = await working(redis.user('~* +@all'));
  spoil(redis);
  const failed = { code: 2, stderr: expect.stringMatching(words) };
  expect(await Promise.all([campaign.done, lender.done])).toMatchObject([failed, failed]);
});

test('a campaign that no worker joins is an error, and leaves no key', async () => {
  const redis = await startRedis();
  const result = await coordinator(folder({ 'codec.ts': CORRECT }), redis.url, ['--time', '1s']).done;
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('no worker joined') });
  expect(redis.ask('keys', '*')).toBe('');
});

test('a user without admin or dangerous commands is enough, and leaves no key', async () => {
  const redis = await startRedis();
  const url = redis.user('~sci-hammer:* +@all -@admin -@dangerous');
  const { campaign, lender } = await working(url, ['--runs', '50000']);
  expect(parsed(await campaign.done)).toMatchObject({ code: 0, executions: expect.toSatisfy((n) => n >= 50_000) });
  expect(redis.ask('keys', '*')).toBe('');
  lender.child.kill('SIGTERM');
  expect((await lender.done).code).toBe(0);
});

test('whatever Redis evicts is handed out again, and the policy is warned of', async () => {
  const redis = await startRedis(['--maxmemory-policy', 'allkeys-lru']);
  const evict = (pattern) => {
    const keys = redis.ask('keys', `sci-hammer:${pattern}`).split('\n').filter(Boolean);
    return keys.length > 0 && redis.ask('del', ...keys);
  };
  const cwd = folder({ 'codec.ts': CORRECT });
  const campaign = coordinator(cwd, redis.url, ['--only', 'io']);
  await campaign.said(/maxmemory-policy is allkeys-lru.*noeviction/);
  // The jobs without their list, then the list without its jobs, and then each kind of key under a worker's hands.
  await until(() => evict('*:wait'));
  await until(() => redis.ask('keys', '*:wait'));
  evict('*-*');
  await worker(CORRECT, redis.url).said(/Working on/);
  for (const pattern of ['*:active', '*:lock', '*-*', 'corpus:*', 'offer:*', '*:meta', 'crew:*'])
    await until(() => evict(pattern));
  await until(() => recordIn(cwd).sweep.done.length >= recordIn(cwd).sweep.units);
  campaign.child.kill('SIGINT');
  expect(parsed(await campaign.done)).toMatchObject({ code: 0, sweep: { finished: true } });
  expect(redis.ask('keys', '*')).toBe('');
});

test('a Redis that falls silent holds up neither --time nor SIGTERM, and the run is not called clean', async () => {
  const redis = await startRedis();
  const { campaign, lender } = await working(redis.url, ['--time', '8s']);
  redis.child.kill('SIGSTOP');
  lender.child.kill('SIGTERM');
  expect(await Promise.all([campaign.done, lender.done])).toMatchObject([
    { code: 2, stderr: expect.stringContaining('was away for the last') },
    { code: 0 },
  ]);
});

test('of two coordinators with copies of one folder, the earlier gives way', async () => {
  const { url } = await startRedis();
  const cwd = folder({ 'codec.ts': CORRECT });
  const first = coordinator(cwd, url);
  await first.said(/Waiting for a worker/);
  coordinator(folder({ 'codec.ts': CORRECT, 'out/campaign.json': JSON.stringify(recordIn(cwd)) }), url);
  expect(await first.done).toMatchObject({ code: 2, stderr: expect.stringContaining('taken over') });
});
