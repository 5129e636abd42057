/*
 * An SCI codec in C for SCI Generic 3.3, SCI-IO and SCI-ILS, written out from the standards.
 * Try it with: sci-hammer fuzz examples/codec.c
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { HEADER = 43, ID = 20, ILS = 0x01, IO = 0x90 };

typedef struct {
  uint8_t protocol;
  uint16_t type;
  char sender[ID + 1], receiver[ID + 1];
  size_t payload_size;
  uint8_t payload[3 + 255];
} Telegram;

static bool between(unsigned value, unsigned low, unsigned high) { return value >= low && value <= high; }
static bool up_to_or_unused(uint8_t value, unsigned high) { return between(value, 1, high) || value == 0xff; }
static bool is_restriction(uint8_t value, unsigned high) { return up_to_or_unused(value, high) && !between(value, 0x0a, 0x0f); }

static bool is_field_element(uint8_t protocol) {
  return protocol == 0x20 || protocol == 0x30 || protocol == 0x40 || protocol == 0x60 || protocol == IO;
}

static bool is_adjacent_system(uint8_t protocol) {
  return protocol == ILS || protocol == 0x50 || protocol == 0x70 || protocol == 0xc0;
}

/* The length of an identifier's text, or -1 if it is malformed. */
static int id_length(const uint8_t *id) {
  int length = 0;
  for (; length < ID && id[length] != 0; length++)
    if (id[length] < 0x20 || between(id[length], 0x7f, 0x9f)) return -1;
  for (int i = length; i < ID; i++)
    if (id[i] != 0) return -1;
  return length;
}

static bool is_element_id(const uint8_t *id) {
  int length = id_length(id);
  return length > 0 && id[0] != ' ' && id[length - 1] != ' ';
}

static bool check_version_message(const uint8_t *p, size_t size) {
  if (size < 3 || size != 3u + p[2]) return false;
  return between(p[1], 1, 0xfe) && (p[0] == 2 || (p[0] == 1 && p[2] == 0));
}

static bool check_generic(uint8_t protocol, uint16_t type, const uint8_t *p, size_t size) {
  switch (type) {
    case 0x24: return size == 1 && between(p[0], 1, 0xfe);
    case 0x25: return check_version_message(p, size);
    case 0x26: return size == 0 && is_adjacent_system(protocol);
    case 0x27: return size == 1 && between(p[0], 1, 7);
    case 0x28: case 0x29: case 0x2a: return size == 0 && is_field_element(protocol);
    case 0x2b: return size == 1 && between(p[0], 1, 3);
    default: return size == 0;
  }
}

static bool check_io(uint16_t type, const uint8_t *p, size_t size) {
  if (!between(type, 1, 3) || size < 1 || size != 1u + p[0] || !between(p[0], 1, 51)) return false;
  for (size_t i = 1; i < size; i++)
    if (!between(p[i], 1, type == 2 ? 2 : 3)) return false;
  return true;
}

static bool check_ils(uint16_t type, const uint8_t *p, size_t size) {
  static const uint8_t sizes[] = {0, 41, 41, 21, 21, 21, 24, 41, 42, 67, 40, 21, 27, 22, 20, 41, 43, 20, 22, 21, 21, 22, 40};
  if (!between(type, 1, 0x16) || size != sizes[type] || !is_element_id(p)) return false;
  if (size >= 2 * ID && !is_element_id(p + ID)) return false;
  const uint8_t *v = p + (size >= 2 * ID ? 2 * ID : ID);
  switch (type) {
    case 0x01: case 0x02: case 0x05: case 0x13: case 0x14: return between(v[0], 1, 2);
    case 0x03: return is_restriction(v[0], 0x13);
    case 0x04: case 0x0b: return between(v[0], 1, 3);
    case 0x06: return between(v[0], 1, 8) && up_to_or_unused(v[1], 3) && v[2] != 0 && v[3] != 0;
    case 0x07: case 0x0f: return between(v[0], 1, 6);
    case 0x08: return between(v[0], 1, 6) && between(v[1], 1, 4);
    case 0x09:
      return between(v[0], 1, 6) && is_element_id(v + 1) && between(v[21], 1, 4) && up_to_or_unused(v[22], 2) &&
             up_to_or_unused(v[23], 3) && up_to_or_unused(v[26], 2);
    case 0x0c: return v[6] == 0x01 || v[6] == 0x0f || v[6] == 0xff;
    case 0x0d: return between(v[0], 1, 6) && up_to_or_unused(v[1], 2);
    case 0x10: return between(v[0], 1, 6) && between(v[1], 1, 3) && between(v[2], 1, 4);
    case 0x12: return between(v[0], 1, 2) && is_restriction(v[1], 0x18);
    case 0x15: return between(v[0], 1, 3) && between(v[1], 1, 3);
    default: return true;
  }
}

bool sci_decode(const uint8_t *data, size_t size, Telegram *out) {
  if (size < HEADER) return false;
  const uint8_t *payload = data + HEADER;
  out->protocol = data[0];
  out->type = (uint16_t)(data[1] | data[2] << 8);
  out->payload_size = size - HEADER;
  if (!is_field_element(data[0]) && !is_adjacent_system(data[0])) return false;
  if (id_length(data + 3) < 0 || id_length(data + 23) < 0) return false;
  bool valid = between(out->type, 0x21, 0x2b) ? check_generic(data[0], out->type, payload, out->payload_size)
               : data[0] == IO                ? check_io(out->type, payload, out->payload_size)
                                              : data[0] == ILS && check_ils(out->type, payload, out->payload_size);
  if (!valid) return false;
  memcpy(out->sender, data + 3, ID);
  memcpy(out->receiver, data + 23, ID);
  out->sender[ID] = out->receiver[ID] = '\0';
  memcpy(out->payload, payload, out->payload_size);
  return true;
}

size_t sci_encode(const Telegram *telegram, uint8_t *out) {
  out[0] = telegram->protocol;
  out[1] = (uint8_t)telegram->type;
  out[2] = (uint8_t)(telegram->type >> 8);
  memcpy(out + 3, telegram->sender, ID);
  memcpy(out + 23, telegram->receiver, ID);
  memcpy(out + HEADER, telegram->payload, telegram->payload_size);
  return HEADER + telegram->payload_size;
}

/* Not local, or the compiler would leave the decoding out and only validate. */
Telegram sci_last;

/* As libFuzzer has it: 0 accepts, and -1 refuses. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return sci_decode(data, size, &sci_last) ? 0 : -1;
}

/* Optional. Decodes, encodes into `out`, and returns the length, or -1. */
int SciHammerRoundTrip(const uint8_t *data, size_t size, uint8_t *out, size_t capacity) {
  return size <= capacity && sci_decode(data, size, &sci_last) ? (int)sci_encode(&sci_last, out) : -1;
}
