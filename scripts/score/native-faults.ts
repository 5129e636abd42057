/** Faults for examples/codec.c. All are crashes, since libFuzzer has no other oracle. */
import { type Fault, faults, listOf, ROUTE, routeNamed, SIGNAL, telegram, withChecksum } from './fault.js';

const START = 'bool sci_decode(const uint8_t *data, size_t size, Telegram *out) {';
const HELPERS = `#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#define BE16(at) (data[at] << 8 | data[at + 1])
#define BE32(at) ((uint32_t)BE16(at) << 16 | BE16(at + 2))
static bool decode_soundly(const uint8_t *data, size_t size, Telegram *out);
`;

/** Runs a statement for each well-formed telegram. `id` is the route of a route request, and otherwise empty. */
const after = (statement: string): [string, string] => [
  START,
  `${HELPERS}${START}
  if (!decode_soundly(data, size, out)) return false;
  unsigned type = out->type;
  char id[ID + 1] = "";
  if (type == 7) memcpy(id, data + 63, ID);
  ${statement}
  return true;
}
static bool decode_soundly(const uint8_t *data, size_t size, Telegram *out) {`,
];
const abortIf = (condition: string): [string, string] => after(`if (${condition}) abort();`);

export const NATIVE_FAULTS: Fault[] = faults('C', [
  ['checksum buffer too small', 'crash', 'payload[3 + 255]', 'payload[3 + 200]', listOf('PDI-Version Check Message', 255)],
  ['table of sizes read past its end', 'crash', 'between(type, 1, 0x16)', 'between(type, 1, 0x17)', telegram(ROUTE, 1, [0x17])],
  ['count read from an empty payload', 'crash', ' || size < 1 ||', ' ||', telegram('Set Output Channels').subarray(0, 43)],
  ['use after free for one pair of values', 'crash', ...after('if (type == 0x10) { uint8_t *volatile copy = malloc(1); if (data[83] == 5 && data[85] == 3) free(copy); *copy = 1; free(copy); }'), telegram('Route Pretest Status', 83, [5, 1, 3])],
  ['division by a computed zero', 'crash', ...after('if (type == 0x0c) out->payload_size += 0 * (1000 / (BE16(63) * 3 - BE16(65) - 150001));'), telegram(SIGNAL, 63, [0xc3, 0xb4, 0x01, 0x2b])],
  ['32-bit magic number', 'crash', ...abortIf('type == 0x25 && size >= 50 && BE32(46) == 0xdeadbeef'), withChecksum([0xde, 0xad, 0xbe, 0xef])],
  ['prefix by memcmp', 'crash', ...abortIf('memcmp(out->sender, "DEBUG#", 6) == 0'), telegram(ROUTE, 3, 'DEBUG#')],
  ['name by strcasecmp', 'crash', ...abortIf('strcasecmp(id, "Depot Nord") == 0'), routeNamed('depot nord')],
  ['word by strstr', 'crash', ...abortIf('strstr(id, "::test::")'), routeNamed('a::test::b')],
  ['two speeds in a linear relation, in C', 'crash', ...abortIf('type == 9 && data[107] * 3 - data[108] == 601'), telegram('Route Monitoring Status', 107, [201, 2])],
  ['three bytes with weights, in C', 'crash', ...abortIf('type == 0x0c && data[63] * 9973 + data[65] * 101 - data[67] == 1507996'), telegram(SIGNAL, 63, [150, 1, 120, 1, 74])],
  ['scaled 32-bit field, in C', 'crash', ...abortIf('type == 0x0c && BE32(64) * 5ull + data[63] == 10066329602ull'), telegram(SIGNAL, 63, [7, 0x77, 0xff, 0xff, 0xff])],
  ['product of two 16-bit fields, in C', 'crash', ...abortIf('type == 0x0c && (uint32_t)BE16(63) * BE16(65) == 5332114'), telegram(SIGNAL, 63, [0x04, 0xd2, 0x10, 0xe1])],
  ['sum over an identifier, in C', 'crash', ...after('unsigned sum = 0; for (int i = 23; i < 43; i++) sum += data[i]; if (sum == 4321) abort();'), telegram(ROUTE, 23, [...new Array<number>(19).fill(216), 217])],
  ['three equations at once, in C', 'crash', ...abortIf('type == 0x0c && data[63] + data[64] == 300 && data[65] - data[66] == 77 && data[63] * 2 + data[65] == 555'), telegram(SIGNAL, 63, [200, 100, 155, 78])],
  ['bit field across bytes, in C', 'crash', ...abortIf('type == 0x0c && (BE32(63) >> 5 & 0xffffff) == 0xabcde7'), telegram(SIGNAL, 63, [0x15, 0x79, 0xbc, 0xe1])],
  ['decimal number by strtol', 'crash', ...abortIf("id[0] == 'R' && strtol(id + 1, NULL, 10) == 4821397"), routeNamed('R4821397')],
  ['naming scheme by regexec', 'crash', ...after('static regex_t scheme; static bool ready; if (!ready) ready = !regcomp(&scheme, "^DE_[[:upper:]]{3}[0-9]{4}$", REG_EXTENDED | REG_NOSUB); if (id[0] && regexec(&scheme, id, 0, NULL, 0) == 0) abort();'), routeNamed('DE_ABC1234')],
]);
