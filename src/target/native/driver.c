/*
 * The process that hosts a C, C++ or static-library target. It speaks the batch protocol (../protocol.ts) on
 * descriptors 3 and 4. It is compiled without sanitizers or coverage, and linked with a target that has them.
 * compile.ts defines MAX_PROGRESS for the traced copy.
 */
#define _GNU_SOURCE
#include <execinfo.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define WEAK __attribute__((weak))
#define CALLER ((uint32_t)(uintptr_t)__builtin_return_address(0))
enum { CHANNEL = 3, MAILBOX = 4, MAX_INPUT = 1 << 16, MAX_OUTPUT = 4096, MAX_REGIONS = 64, SITES = 1 << 14, MAX_OPERAND = 64, SAMPLES = 40 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
WEAK int LLVMFuzzerInitialize(int *argc, char ***argv);
WEAK int SciHammerRoundTrip(const uint8_t *data, size_t size, uint8_t *out, size_t capacity);
WEAK void __sanitizer_set_death_callback(void (*callback)(void));
WEAK size_t __sanitizer_get_current_allocated_bytes(void);

/* ---- The wire ---- */

static uint8_t outbox[1 << 16];
static size_t written;

static void send_all(const uint8_t *bytes, size_t size) {
  for (ssize_t sent; size > 0; bytes += sent, size -= (size_t)sent)
    if ((sent = write(CHANNEL, bytes, size)) <= 0) _exit(0);
}

static void flush(void) {
  send_all(outbox, written);
  written = 0;
}

static void put(uint8_t letter) {
  if (written == sizeof outbox) flush();
  outbox[written++] = letter;
}

static void put_reply(uint8_t letter, const void *payload, uint32_t size) {
  put(letter);
  for (int i = 0; i < 4; i++) put((uint8_t)(size >> 8 * i));
  for (uint32_t i = 0; i < size; i++) put(((const uint8_t *)payload)[i]);
}

/* The next bytes of the requests, from the mailbox (../mailbox.ts). The channel says how many have been posted. */
static void take(void *into, size_t size) {
  static uint32_t taken, posted;
  if (taken == posted) {
    taken = 0;
    if (recv(CHANNEL, &posted, sizeof posted, MSG_WAITALL) != sizeof posted) _exit(0);
  }
  for (ssize_t got; size > 0; into = (uint8_t *)into + got, size -= (size_t)got, taken += (uint32_t)got)
    if ((got = pread(MAILBOX, into, size, taken)) <= 0) _exit(0);
}

/* ---- Coverage: counters are never cleared; a mask says which have not been reported yet ---- */

static struct { uint8_t *counters, *unseen; size_t size; uint32_t first; } regions[MAX_REGIONS];
static int region_count;
static uint32_t edge_count, features[1 << 14], feature_count;
static const uintptr_t *addresses[MAX_REGIONS][2];
static int address_tables;

static void add_feature(uint32_t feature) {
  if (feature_count < sizeof features / sizeof *features) features[feature_count++] = feature;
}

void __sanitizer_cov_8bit_counters_init(uint8_t *start, uint8_t *stop) {
#ifdef TRACED
  return; /* This copy has counters only because clang traces nothing without them. */
#endif
  if (region_count == MAX_REGIONS || (region_count > 0 && regions[region_count - 1].counters == start)) return;
  size_t size = (size_t)(stop - start);
  regions[region_count].counters = start;
  regions[region_count].unseen = memset(malloc(size + 1), 0xff, size);
  regions[region_count].size = size;
  regions[region_count++].first = edge_count;
  edge_count += (uint32_t)size;
}

void __sanitizer_cov_pcs_init(const uintptr_t *start, const uintptr_t *stop) {
  if (address_tables == MAX_REGIONS || (address_tables > 0 && addresses[address_tables - 1][0] == start)) return;
  addresses[address_tables][0] = start;
  addresses[address_tables++][1] = stop;
}

static void put_features(uint8_t letter) {
  for (int r = 0; r < region_count; r++) {
    uint8_t *counters = regions[r].counters, *unseen = regions[r].unseen, any = 0;
    size_t size = regions[r].size;
    for (size_t i = 0; i < size; i++) any |= counters[i] & unseen[i];
    for (size_t i = 0; any && i < size; i++) {
      if (!(counters[i] & unseen[i])) continue;
      unseen[i] = 0;
      add_feature(regions[r].first + (uint32_t)i);
    }
  }
  if (feature_count > 0) put_reply(letter, features, 4 * feature_count);
  feature_count = 0;
}

/* ---- Comparisons, as ../module/tracer.ts explains them ---- */

#ifdef TRACED
static int in_call, recording;
static uint8_t equal[SITES], best[SITES], records[1 << 16];
static uint32_t records_size;

static void record(uint32_t site, uint8_t kind, const void *a, size_t a_size, const void *b, size_t b_size) {
  if (!in_call || !recording || records_size + 7 + 2 * MAX_OPERAND > sizeof records) return;
  uint8_t *at = records + records_size;
  for (int i = 0; i < 4; i++) *at++ = (uint8_t)(site >> 8 * i);
  *at++ = kind;
  *at++ = (uint8_t)(a_size = a_size < MAX_OPERAND ? a_size : MAX_OPERAND);
  *at++ = (uint8_t)(b_size = b_size < MAX_OPERAND ? b_size : MAX_OPERAND);
  /* Volatile, or the compiler calls memcpy, which the sanitizer checks. */
  for (size_t i = 0; i < a_size; i++) *at++ = ((const volatile uint8_t *)a)[i];
  for (size_t i = 0; i < b_size; i++) *at++ = ((const volatile uint8_t *)b)[i];
  records_size = (uint32_t)(at - records);
}

static void compared(uint32_t site, uint64_t a, uint64_t b) {
  site %= SITES;
  if (a != b) record(site, 0, &a, 8, &b, 8);
  else if (equal[site] < MAX_PROGRESS && ++equal[site] > best[site]) add_feature(site * MAX_PROGRESS + (best[site] = equal[site]) - 1);
}

#define ON_COMPARISON(bytes, type) \
  void __sanitizer_cov_trace_cmp##bytes(type a, type b) { compared(CALLER, a, b); } \
  void __sanitizer_cov_trace_const_cmp##bytes(type a, type b) { compared(CALLER, a, b); }
ON_COMPARISON(1, uint8_t)
ON_COMPARISON(2, uint16_t)
ON_COMPARISON(4, uint32_t)
ON_COMPARISON(8, uint64_t)

void __sanitizer_cov_trace_switch(uint64_t value, uint64_t *cases) {
  for (uint64_t i = 0; i < cases[0]; i++) compared(CALLER, value, cases[2 + i]);
}

static size_t text_size(const char *text, size_t most) {
  size_t size = 0;
  while (size < most && ((const volatile char *)text)[size]) size++;
  return size;
}

void __sanitizer_weak_hook_memcmp(void *pc, const void *a, const void *b, size_t size, int result) {
  if (result) record((uint32_t)(uintptr_t)pc, 1, a, size, b, size);
}

void __sanitizer_weak_hook_strncmp(void *pc, const char *a, const char *b, size_t size, int result) {
  if (result) record((uint32_t)(uintptr_t)pc, 1, a, text_size(a, size), b, text_size(b, size));
}

void __sanitizer_weak_hook_strcmp(void *pc, const char *a, const char *b, int result) {
  __sanitizer_weak_hook_strncmp(pc, a, b, MAX_OPERAND, result);
}
#endif

/* ---- Hangs: the first SIGALRM comes from outside, the rest from our own timer ---- */

extern char etext;

static void sample_stack(int signal_number) {
  static int samples;
  void *frames[32];
  int count = backtrace(frames, 32);
  dprintf(2, "\nsci-hammer sample:");
  /* Only addresses in this program, and only those past the C library's way into this handler. */
  for (int i = 0, interrupted = 0; i < count; i++) {
    if ((char *)frames[i] > &etext) interrupted = 1;
    else if (interrupted) dprintf(2, " %p", frames[i]);
  }
  if (++samples == SAMPLES) _exit(128 + signal_number);
  setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {.tv_usec = 150 + samples}}, NULL);
}

/* ---- Requests ---- */

typedef struct { uint32_t *offsets; uint8_t *round_trips, *bytes; size_t capacity; } Batch;

static void take_batch(Batch *batch, uint32_t count, uint32_t size) {
  size_t total = 5 * (size_t)count + 4 + size;
  if (total > batch->capacity) batch->offsets = realloc(batch->offsets, batch->capacity = total);
  take(batch->offsets, total);
  batch->round_trips = (uint8_t *)(batch->offsets + count + 1);
  batch->bytes = batch->round_trips + count;
}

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
#ifdef TRACED
  in_call = 0;
  if (recording) put_reply('c', records, records_size);
#endif
  put_features('n');
  if (round_trip && ((size_t)output_size != size || memcmp(output, bytes, size) != 0)) put_reply('E', output, (uint32_t)output_size);
  else put(accepted ? 'A' : 'R');
}

static void time_stretch(const Batch *workload, uint32_t first, uint32_t count) {
  struct __attribute__((packed)) { uint64_t nanoseconds; uint32_t accepted; } reply = {0, 0};
  struct timespec from, to;
  const uint32_t *offsets = workload->offsets + first;
  /* A fresh copy, as in ../module/stopwatch.ts. */
  static uint8_t *bytes;
  if (!bytes) bytes = malloc(workload->capacity);
  memcpy(bytes, workload->bytes + offsets[0], offsets[count] - offsets[0]);
  clock_gettime(CLOCK_MONOTONIC, &from);
  for (uint32_t i = 0; i < count; i++) reply.accepted += LLVMFuzzerTestOneInput(bytes + (offsets[i] - offsets[0]), offsets[i + 1] - offsets[i]) == 0;
  clock_gettime(CLOCK_MONOTONIC, &to);
  reply.nanoseconds = (uint64_t)((to.tv_sec - from.tv_sec) * 1000000000LL + to.tv_nsec - from.tv_nsec);
  put_reply('T', &reply, sizeof reply);
}

/* With --edges it prints the number of edges, then the address of each. */
static int print_edges(void) {
  printf("%u\n", edge_count);
  for (int t = 0; t < address_tables; t++)
    for (const uintptr_t *entry = addresses[t][0]; entry < addresses[t][1]; entry += 2) printf("%p\n", (void *)*entry);
  return 0;
}

int main(int argc, char **argv) {
  static Batch batch, workload;
  void *frame;
  if (argc > 1) return print_edges();
  backtrace(&frame, 1); /* Loads the unwinder, which a signal handler must not. */
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = sample_stack, .sa_flags = SA_RESTART}, NULL);
  if (__sanitizer_set_death_callback) __sanitizer_set_death_callback(flush);
  if (LLVMFuzzerInitialize) LLVMFuzzerInitialize(&argc, &argv);
  send_all((const uint8_t *)"sci-hammer 1\n", 13);
  for (;; flush()) {
    struct __attribute__((packed)) { uint8_t letter; uint32_t a, b; } head;
    take(&head, sizeof head);
    if (head.letter == 'L') take_batch(&workload, head.a, head.b);
    else if (head.letter == 'T') time_stretch(&workload, head.a, head.b);
    else if (head.letter == 'w') put_reply('w', &(double){__sanitizer_get_current_allocated_bytes ? (double)__sanitizer_get_current_allocated_bytes() : 0}, 8);
    else {
      take_batch(&batch, head.a, head.b);
      put_features('g');
      for (uint32_t i = 0; i < head.a; i++) {
#ifdef TRACED
        memset(equal, 0, sizeof equal);
        records_size = 0;
        recording = head.letter == 'c';
        in_call = 1;
#endif
        decode_one(batch.bytes + batch.offsets[i], batch.offsets[i + 1] - batch.offsets[i], batch.round_trips[i]);
      }
    }
  }
}
