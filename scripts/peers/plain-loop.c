/* Prints the mean ns per telegram of LLVMFuzzerTestOneInput over the file "workload": COUNT + 1 offsets, then bytes. */
#include <stdint.h>
#include <stdio.h>
#include <time.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static uint32_t offsets[COUNT + 1];
static uint8_t bytes[COUNT * 128];

int main(void) {
  enum { PASSES = 20 };
  struct timespec from, to;
  long accepted = 0;
  FILE *file = fopen("workload", "rb");
  if (!file || !fread(offsets, sizeof offsets, 1, file) || !fread(bytes, 1, sizeof bytes, file)) return 2;
  clock_gettime(CLOCK_MONOTONIC, &from);
  for (int pass = 0; pass < PASSES; pass++)
    for (int i = 0; i < COUNT; i++) accepted += LLVMFuzzerTestOneInput(bytes + offsets[i], offsets[i + 1] - offsets[i]) == 0;
  clock_gettime(CLOCK_MONOTONIC, &to);
  printf("%f\n", ((to.tv_sec - from.tv_sec) * 1e9 + (to.tv_nsec - from.tv_nsec)) / PASSES / COUNT);
  return accepted != (long)PASSES * COUNT;
}
