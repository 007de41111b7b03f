/* What a program of the verdict property is compiled with. It needs no library under ILP32. */

#define STEP_LIMIT 300000
#define OUTRAN 77

#ifdef __i386__
static void system_call(int number, int first, const void *second, int third) {
  __asm__ volatile("int $0x80" : "+a"(number) : "b"(first), "c"(second), "d"(third) : "memory");
}
static void leave(int status) { system_call(1, status, 0, 0); }
static void show(long long value) { system_call(4, 2, &value, 8); }
__asm__(".text\n.globl _start\n_start: lea 4(%esp), %eax\npush %eax\npush %eax\ncall main");

unsigned long long __udivmoddi4(unsigned long long a, unsigned long long b, unsigned long long *rest) {
  unsigned long long quotient = 0, held = 0;
  for (int bit = 63; bit >= 0; bit--) {
    int carry = held >> 63;
    held = held << 1 | (a >> bit & 1);
    if (carry || held >= b) held -= b, quotient |= 1ull << bit;
  }
  *rest = held;
  return quotient;
}
unsigned long long __udivdi3(unsigned long long a, unsigned long long b) { return __udivmoddi4(a, b, &a); }
unsigned long long __umoddi3(unsigned long long a, unsigned long long b) { __udivmoddi4(a, b, &a); return a; }
#define SIZE(x) (x < 0 ? 0ull - x : x)
long long __divdi3(long long a, long long b) { return __udivdi3(SIZE(a), SIZE(b)) * (a < 0 == b < 0 ? 1 : -1); }
long long __moddi3(long long a, long long b) { return __umoddi3(SIZE(a), SIZE(b)) * (a < 0 ? -1 : 1); }
#else
long system_write(int, const void *, unsigned long) __asm__("write");
void leave(int) __asm__("_exit");
int pipe(int *), dup2(int, int), close(int), dprintf(int, const char *, ...);
static void show(long long value) { system_write(2, &value, 8); }

/* Standard input holds just this text. */
#define FEED(...) { int ends[2]; pipe(ends); dprintf(ends[1], __VA_ARGS__); close(ends[1]); dup2(ends[0], 0); }
#endif

static long steps;
#define TICK (++steps < STEP_LIMIT ? 0 : (leave(OUTRAN), 0)),
#define SHOW(value) show(value);
#define REALLY(name) __asm__(#name)

/* Code that the analysis does not see. */
int store_one(int *place) { return *place = 1; }
void call_twice(void (*function)(void)) { function(); function(); }

/* Each choice is the parameter `p`, in the type that SV-COMP gives it. */
#ifdef IDEAL
#define CHOICE(type) ((__int128)((type)-1 > 0 && p < 0 ? 0 : p))
#else
#define CHOICE(type) ((type)p)
#endif
#define __VERIFIER_nondet_bool() ((_Bool)p)
#define __VERIFIER_nondet_char() CHOICE(char)
#define __VERIFIER_nondet_uchar() CHOICE(unsigned char)
#define __VERIFIER_nondet_short() CHOICE(short)
#define __VERIFIER_nondet_ushort() CHOICE(unsigned short)
#define __VERIFIER_nondet_int() CHOICE(int)
#define __VERIFIER_nondet_uint() CHOICE(unsigned)
#define __VERIFIER_nondet_unsigned() CHOICE(unsigned)
#define __VERIFIER_nondet_u32() CHOICE(unsigned)
#define __VERIFIER_nondet_long() CHOICE(long)
#define __VERIFIER_nondet_ulong() CHOICE(unsigned long)
#define __VERIFIER_nondet_size_t() CHOICE(unsigned long)
#define __VERIFIER_nondet_pthread_t() CHOICE(unsigned long)
#define __VERIFIER_nondet_longlong() CHOICE(long long)
#define __VERIFIER_nondet_loff_t() CHOICE(long long)
#define __VERIFIER_nondet_ulonglong() CHOICE(unsigned long long)
#define __VERIFIER_nondet_sector_t() CHOICE(unsigned long long)
#define nondet_int() CHOICE(int)
#define nondet_uchar() CHOICE(unsigned char)
#define __VERIFIER_nondet_memory(block, size) \
  for (int i = 0; i < (size); i++) ((char *)(block))[i] = p >> i % 8 * 8
#define __VERIFIER_assume(test) ((test) ? (void)0 : leave(0))
#define __CPROVER_assume __VERIFIER_assume
#define __ESBMC_assume __VERIFIER_assume
#define __VERIFIER_assert __VERIFIER_assume
#define __CPROVER_assert(test, text) __VERIFIER_assume(test)
#define reach_error() leave(0)

static long long number(const char *digits) {
  unsigned long long value = 0;
  for (; *digits; digits++) value = value << 4 | (*digits > '9' ? *digits - 'a' + 10 : *digits - '0');
  return value;
}
