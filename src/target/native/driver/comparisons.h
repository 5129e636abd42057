/* Comparisons, as ../../module/tracer.ts explains them. */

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

static void begin_tracing(int records_wanted) {
  memset(equal, 0, sizeof equal);
  records_size = 0;
  recording = records_wanted;
  in_call = 1;
}

static void end_tracing(void) {
  in_call = 0;
  if (recording) put_reply(REPLY_COMPARISONS, records, records_size);
}
#else
static void begin_tracing(int records_wanted) { (void)records_wanted; }
static void end_tracing(void) {}
#endif
