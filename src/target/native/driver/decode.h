/* Calls the target on one telegram, and answers for it. */

/* One buffer for each length, so that the sanitizer sees a read of one byte too many. */
static uint8_t *exact_copy(const uint8_t *bytes, size_t size) {
  static uint8_t *buffers[MAX_INPUT + 1];
  if (size > MAX_INPUT) abort();
  if (!buffers[size]) buffers[size] = size > 0 ? malloc(size) : (uint8_t *)malloc(8) + 8;
  return memcpy(buffers[size], bytes, size);
}

static void decode_one(const uint8_t *bytes, size_t size, int round_trip) {
  static uint8_t *output;
  int output_size = 0;
  int accepted = LLVMFuzzerTestOneInput(exact_copy(bytes, size), size) == 0;
  round_trip = round_trip && accepted && SciHammerRoundTrip;
  if (round_trip) {
    if (!output) output = malloc(MAX_OUTPUT);
    output_size = SciHammerRoundTrip(exact_copy(bytes, size), size, output, MAX_OUTPUT);
    if (output_size < 0 || output_size > MAX_OUTPUT) output_size = 0;
  }
  end_tracing();
  put_features(REPLY_FEATURES);
  if (round_trip && ((size_t)output_size != size || memcmp(output, bytes, size) != 0)) put_reply(REPLY_ENCODED, output, (uint32_t)output_size);
  else put(accepted ? REPLY_ACCEPTED : REPLY_REFUSED);
}
