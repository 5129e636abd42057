import { expect, test } from 'vitest';
import { Verbatim } from './verbatim.js';

test('a description passes unparsed only if no character of it is changed, added or dropped', () => {
  const telegram = { sender: 'A,B', speed: 12, states: ['on', 'off'], checksum: [1, 20] };
  const verbatim = new Verbatim();
  verbatim.expect(Object.keys(telegram));
  const json = JSON.stringify(telegram);
  expect(verbatim.isRight(json, telegram)).toBe(true);
  for (let at = 0; at < json.length; at++)
    for (const put of ['', '7', `${json[at]}0`])
      expect(verbatim.isRight(json.slice(0, at) + put + json.slice(at + 1), telegram), `${at} ${put}`).toBe(false);
});
