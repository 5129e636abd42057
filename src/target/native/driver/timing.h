/* Times a stretch of the loaded workload. */

static void time_stretch(const Batch *workload, uint32_t first, uint32_t count) {
  struct __attribute__((packed)) { uint64_t nanoseconds; uint32_t accepted; } reply = {0, 0};
  struct timespec from, to;
  const uint32_t *offsets = workload->offsets + first;
  /* A fresh copy, as in ../../module/stopwatch.ts. */
  static uint8_t *bytes;
  if (!bytes) bytes = malloc(workload->capacity);
  memcpy(bytes, workload->bytes + offsets[0], offsets[count] - offsets[0]);
  clock_gettime(CLOCK_MONOTONIC, &from);
  for (uint32_t i = 0; i < count; i++) reply.accepted += LLVMFuzzerTestOneInput(bytes + (offsets[i] - offsets[0]), offsets[i + 1] - offsets[i]) == 0;
  clock_gettime(CLOCK_MONOTONIC, &to);
  reply.nanoseconds = (uint64_t)((to.tv_sec - from.tv_sec) * 1000000000LL + to.tv_nsec - from.tv_nsec);
  put_reply(REPLY_TIMED, &reply, sizeof reply);
}
