import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { folder, parsed, run, withFaults } from '../../testing/cli.js';
import { coordinator, freePort, PASSWORD, startRedis, worker } from '../../testing/fleet.js';

const FAULTY = withFaults('empty checksum refused');

function certificate() {
  const cwd = folder();
  const words =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -days 1 -subj /CN=test';
  execFileSync('openssl', [...words.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { cwd, stdio: 'pipe' });
  return { key: join(cwd, 'key'), cert: join(cwd, 'cert') };
}

test('TLS works with the scheme in either case, and a password may hold a %', async () => {
  const { key, cert } = certificate();
  const port = await freePort();
  const tls = ['--tls-port', String(port), '--tls-cert-file', cert, '--tls-key-file', key, '--tls-auth-clients', 'no'];
  (await startRedis(tls)).ask('config', 'set', 'requirepass', '100%sure');
  const env = { NODE_EXTRA_CA_CERTS: cert };
  worker(FAULTY, `REDISS://:100%sure@127.0.0.1:${port}`, [], env);
  const url = `rediss://:100%25sure@127.0.0.1:${port}`;
  expect(parsed(await coordinator(folder({ 'codec.ts': FAULTY }), url, ['--fail-fast'], env).done).code).toBe(1);
});

test('TLS names the server, and a certificate that is not trusted gets no password', async () => {
  const { key, cert } = certificate();
  const names = [];
  let received = '';
  const SNICallback = (name, done) => done(null, void names.push(name));
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert), SNICallback }, (socket) =>
    socket.on('data', (data) => (received += data)).on('error', () => {}),
  ).listen(0, 'localhost');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const result = await run(folder(), ['worker', '--queue', `REDISS://:hush@localhost:${server.address().port}`]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/self.signed certificate/) });
  expect([names[0], received]).toEqual(['localhost', '']);
});

test('a Redis that cannot be used is an error in its own words, which keeps the password secret', async () => {
  const redis = await startRedis();
  const refused = async (command, url, why) => {
    const { code, stderr } = await run(folder(), [command, '--queue', url]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(why)]);
    expect(stderr).not.toMatch(new RegExp(`hush|${PASSWORD}|fault of sci-hammer`));
  };
  await refused('fuzz', `redis://:hush@127.0.0.1:${await freePort()}`, /ECONNREFUSED/);
  await refused('worker', `redis://:hush%@127.0.0.1:${redis.port}`, /WRONGPASS.*%25/);
  await refused('worker', `redis://127.0.0.1:${redis.port}`, /NOAUTH/);
  await refused('worker', `${redis.url}/99`, /DB index is out of range/);
  await refused('worker', redis.user('~* +@all -@scripting'), /NOPERM/);
  await refused('fuzz', redis.user('~other:* +@all'), /NOPERM/);
  redis.ask('config', 'set', 'maxmemory', '1');
  await refused('fuzz', redis.url, /OOM command not allowed/);
});
