/* The C example behind the interface that real codecs have: it copies the frame, and returns a message on the heap. */
#define LLVMFuzzerTestOneInput example_decode
#define SciHammerRoundTrip example_round_trip
#define SciHammerDescribe example_describe
#include "../../examples/codec.c"
#undef LLVMFuzzerTestOneInput

#include <stdlib.h>

typedef struct {
  uint8_t protocol;
  uint16_t type;
  char *sender, *receiver;
  uint8_t *payload;
  size_t payload_size;
} Message;

static void *copy_of(const void *bytes, size_t size) { return memcpy(malloc(size + 1), bytes, size); }

Message *message_parse(const uint8_t *data, size_t size) {
  Telegram parsed;
  uint8_t *frame = copy_of(data, size);
  Message *message = calloc(1, sizeof *message);
  bool valid = sci_decode(frame, size, &parsed);
  free(frame);
  if (!valid) {
    free(message);
    return NULL;
  }
  message->protocol = parsed.protocol;
  message->type = parsed.type;
  message->sender = copy_of(parsed.sender, sizeof parsed.sender);
  message->receiver = copy_of(parsed.receiver, sizeof parsed.receiver);
  message->payload = copy_of(parsed.payload, parsed.payload_size);
  message->payload_size = parsed.payload_size;
  return message;
}

void message_free(Message *message) {
  free(message->sender);
  free(message->receiver);
  free(message->payload);
  free(message);
}

/* Volatile, or the compiler would leave the allocations out. */
Message *volatile last_message;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!(last_message = message_parse(data, size))) return -1;
  message_free(last_message);
  return 0;
}
