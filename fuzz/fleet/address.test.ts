import { expect, test } from 'vitest';
import { addressOf } from './address.js';

test.each([
  ['redis://cache.example', { host: 'cache.example', port: 6379, db: 0, tls: undefined }],
  ['REDISS://cache.example:1/2', { port: 1, db: 2, tls: { servername: 'cache.example' } }],
  [' rediss://cache.example?tls=', { tls: { servername: 'cache.example' } }],
  ['rediss://[::1]', { host: '::1', tls: { servername: undefined } }],
  ['redis://me:a%40b%25@cache.example', { username: 'me', password: 'a@b%' }],
  ['redis://:100%^sure%41@cache.example', { password: '100%^sure%41' }],
  ['redis://:%ff@cache.example', { password: '%ff' }],
  ['redis://cache.example?family=6&db=3&password=x', { family: 6, db: 3, password: 'x' }],
])('%s', (url, options) => expect(addressOf(url).options).toMatchObject(options));

test.each(['cache.example:6379', 'http://cache.example', 'redis://:a/b@cache.example', 'redis://x?keyPrefix=y'])(
  '%s is refused',
  (url) => expect(() => addressOf(url)).toThrow(/^--queue /),
);
