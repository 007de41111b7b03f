//! Random C programs that end, are deterministic and have no undefined behaviour.
//!
//! Signed operands are narrowed before `+`, `-` and `*`, indices are reduced, and an expression
//! with
//! an effect touches one variable that the rest of its statement does not.

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// The number of results, which are the globals `out0`, `out1` and so on.
pub const OUTPUTS: usize = 10;

const TYPES: [&str; 12] = [
    "_Bool",
    "char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "long long",
    "unsigned long long",
    "enum colour",
];

const CONSTANTS: [&str; 20] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "(-1)",
    "(-5)",
    "100",
    "255",
    "256",
    "'\\377'",
    "65535",
    "1u",
    "0x7fffffff",
    "0x80000000",
    "4294967295u",
    "4294967296",
    "(-1ul)",
    "BLUE",
    "sizeof(struct pair)",
];

const MASKS: [&str; 9] = [
    "1",
    "4",
    "7",
    "0xf0",
    "0x33",
    "~1",
    "~7u",
    "0xffff",
    "0x80000000",
];

/// Scalars that nothing points to.
const PLAIN: [&str; 6] = ["g0", "g1", "v0", "v1", "v2", "v3"];

/// What a program is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Features {
    /// Integers and control flow, which the translation must model exactly.
    Integers,
    /// Also pointers, arrays, structures, unions and bit operations, which it may approximate.
    Memory,
}

/// The state of the making of one program.
struct Generator {
    random: ChaCha8Rng,
    features: Features,
    /// The number of labels and counters so far.
    names: usize,
    in_loop: bool,
}

/// A program whose function `test(int a, unsigned b)` sets the outputs.
pub fn program(seed: u64, features: Features) -> String {
    let random = ChaCha8Rng::seed_from_u64(seed);
    let mut generator = Generator {
        random,
        features,
        names: 0,
        in_loop: false,
    };
    generator.expand(TEMPLATE, 3)
}

/// In a template, `@T` is a type, `@K` a constant, `@E` an expression, `@L` an lvalue, `@S` a
/// statement, `@B` a loop's body, `@M` a mask, `@C` a shift count, `@O` an output's value and `@N`
/// a number of the template's own.
const TEMPLATE: &str = "
enum colour { RED, BLUE = 5 };
struct pair { @T x; @T y; unsigned low : 3; int high : 7; int z[2]; };
union both { unsigned whole; unsigned char bytes[4]; short half; };
void *memset(void *, int, __SIZE_TYPE__), *memcpy(void *, const void *, __SIZE_TYPE__);
void *calloc(__SIZE_TYPE__, __SIZE_TYPE__);
@T g0 = @K; @T g1; int table[4] = { [1] = 7, (short)@K };
long long out0, out1, out2, out3, out4, out5, out6, out7, out8, out9;
static @T counter(void) { static unsigned char n = 254; return n++; }
static @T pick(@T x, @T y) { if (x < y) return x; return y; }
static unsigned twice(@T x) { return 2u * (unsigned)x; }
static unsigned flip(unsigned x) { return ~x; }
static unsigned negate(unsigned x) { return -x; }
static @T sum(int n, @T x) { if (n <= 0) return x; g1++, g1 = (char)g1; return (short)sum(n - 1, x) + n; }
static void swap(int *x, int *y) { int t = *x; *x = *y; *y = t; }
static void spread(int *x, int n) { int own = n; if (n > 0) { spread(&own, n - 1); *x = (short)*x + own; } }
static struct pair bump(struct pair p) { p.low++; p.z[1] = p.high; return p; }
void test(int a, unsigned b) {
  @T v0 = a; @T v1 = b; @T v2 = @K; @T v3 = a < b;
  int i = 1, j = 2, m = (short)a, n = 4, *p = &m, *q = table + 1, **pp = &p;
  int *heap = calloc(4, sizeof(int)), *r = heap;
  struct pair s = { a, b, .z = { 1, 2 } }, t = { 0 }, many[2] = { 1, 2, 3, 4, 5, 6, { @K } }, *ps = &s;
  union both u = { b };
  unsigned (*f)(unsigned) = flip;
  g1 = (char)a;
  @S @S @S @S @S @S
  out0 = g0; out1 = g1; out2 = v0; out3 = v1; out4 = v2; out5 = v3;
  out6 = @O; out7 = @O; out8 = @O; out9 = @O;
}
";

const EXPRESSIONS: &[&str] = &[
    "(@T)@E",
    "(@E < @E)",
    "(@E >= @E)",
    "(@E == @E)",
    "(@E != @E)",
    "(@E && @E)",
    "(@E || @E)",
    "!@E",
    "(@E ? @E : @E)",
    "(@E ?: @E)",
    "((short)@E + (short)@E)",
    "((int)@E - (long long)(int)@E)",
    "((unsigned)@E + (int)@E)",
    "((unsigned long)@E - (unsigned)@E)",
    "((short)@E * (unsigned char)@E)",
    "((unsigned)@E * 3)",
    "((unsigned long long)@E * @K)",
    "(@E / 3)",
    "(@E % 5)",
    "(@E / -2)",
    "(@E % 7u)",
    "((short)@E / ((unsigned char)@E + 1))",
    "(@E % ((unsigned char)@E + 1u))",
    "(- (unsigned)@E)",
    "(- (char)@E)",
    "~@E",
    "(@E >> @C)",
    "((unsigned)@E << @C)",
    "((unsigned char)@E << 4)",
    "(@E & @M)",
    "(@M | @E)",
    "(@E ^ @M)",
    "(!@E ^ !@E)",
    "pick(@E, @E)",
    "twice(@E)",
    "f(@E)",
    "(@E, @E)",
];

const MEMORY_EXPRESSIONS: &[&str] = &[
    "(@E & @E)",
    "(@E | @E)",
    "(@E ^ @E)",
    "(@E >> (@E & 7))",
    "(p == q)",
    "(q - table)",
    "(r < heap + 2)",
    "!p",
];

const LVALUES: &[&str] = &[
    "m",
    "n",
    "*p",
    "*q",
    "**pp",
    "table[i]",
    "table[j]",
    "table[2]",
    "heap[i]",
    "*r",
    "heap[0]",
    "s.x",
    "s.y",
    "s.low",
    "s.high",
    "s.z[i & 1]",
    "t.z[1]",
    "t.low",
    "ps->x",
    "ps->high",
    "ps->z[0]",
    "many[j & 1].y",
    "many[1].x",
    "u.whole",
    "u.half",
    "u.bytes[i]",
    "((unsigned char *)&n)[1]",
    "((unsigned char *)table)[j + 3]",
];

const STATEMENTS: &[&str] = &[
    "@L = @E;",
    "@L = @E;",
    "@L += (unsigned long long)@E;",
    "@L -= (unsigned long long)@E;",
    "@L *= 3ull;",
    "@L /= 2;",
    "@L >>= 1;",
    "@L &= @M;",
    "{ unsigned char k = @E; @T w = k++; w = w ? --k : k--; @L = w - k; }",
    "{ unsigned k = @E; if (@E && k--) k += 2; if (@E || ++k) k += 4; @L = k; }",
    "{ @T w = counter(); @L = w; }",
    "{ @T w = sum(2, @E); @L = w; }",
    "{ @T w = @E; { @T v0 = w; @L = v0; } }",
    "v2 = v3 = (char)(v0 % 100);",
    "f = @E ? flip : negate;",
    "{ int w = ({ short k = @E; k + 1; }); @L = w; }",
];

const MEMORY_STATEMENTS: &[&str] = &[
    "i = (unsigned)@E % 4;",
    "j = (j + 1) % 4;",
    "p = &n;",
    "p = &m;",
    "p = q;",
    "p = &s.z[1];",
    "p = heap + j;",
    "*pp = &table[i];",
    "q = table + j;",
    "r = &heap[i];",
    "if (r < heap + 3) r++;",
    "ps = &t;",
    "ps = many + (i & 1);",
    "t = s;",
    "*ps = bump(t);",
    "swap(p, q);",
    "swap(&m, r);",
    "spread(p, 2);",
    "memset(table + 1, 0, i * sizeof(int));",
    "memset(&n, 1, 2);",
    "memcpy(heap, table, 8);",
    "{ int *w; memcpy(&w, &p, sizeof w); *w = 9; }",
    "*(int *)(__UINTPTR_TYPE__)p = 11;",
    "{ int *list[2] = { &m, q }; *list[j & 1] = 12; }",
    "{ int w[i + 1]; w[i] = @E; n = w[i] / 2 + sizeof w; }",
    "{ int *w = calloc(1, sizeof *w); *w = @E; p = w; }",
    "table[i] = table[i] / 2 + 1;",
    "*r = *r / 2 - *q / 4;",
];

const COMPOUND: &[&str] = &[
    "if (@E) { @S }",
    "if (@E) { @S @S } else { @S }",
    "for (int c@N = 0; c@N < 3; c@N++) { @B }",
    "{ int c@N = 0; while (c@N++ < 2 && @E) { @B } }",
    "{ unsigned c@N = 2; do { @B } while (c@N--); }",
    "switch (@E % 4) { case 0: @S case -1: @S break; default: @S case 2 ... 3: @S }",
    "{ if (@E) goto l@N; @S l@N: ; }",
    "{ int c@N = 0; l@N: @S if (++c@N < 2) goto l@N; }",
    "{ int c@N = 0; if (@E) goto l@N; for (; c@N < 2; c@N++) { @B l@N: ; } }",
];

impl Generator {
    /// A number below `bound`.
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    /// One of `choices`.
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    /// One of `basic`, or at times one of `memory` if that is allowed.
    fn pick_either(
        &mut self,
        basic: &[&'static str],
        memory: &[&'static str],
        odds: usize,
    ) -> &'static str {
        let use_memory = self.features == Features::Memory && self.below(odds) == 0;
        self.pick(if use_memory { memory } else { basic })
    }

    /// Fills every hole of `template`, nesting at most `depth` deep.
    fn expand(&mut self, template: &str, depth: usize) -> String {
        self.names += 1;
        let (name, mut pieces) = (self.names, template.split('@'));
        let first = pieces.next().unwrap_or_default().to_owned();
        first
            + &pieces
                .map(|piece| self.fill(&piece[..1], name, depth) + &piece[1..])
                .join("")
    }

    /// Fills one hole.
    fn fill(&mut self, hole: &str, name: usize, depth: usize) -> String {
        let template = match hole {
            "N" => return name.to_string(),
            "C" => return self.below(32).to_string(),
            "B" => {
                let outer = std::mem::replace(&mut self.in_loop, true);
                let body = self.expand("@S @S", depth);
                self.in_loop = outer;
                return body;
            }
            "T" => self.pick(&TYPES),
            "K" => self.pick(&CONSTANTS),
            "M" => self.pick(&MASKS),
            "L" => self.pick_either(&PLAIN, LVALUES, 2),
            "O" => self.pick_either(&["@E"], LVALUES, 1),
            "E" if depth == 0 || self.below(4) == 0 => self.pick(&["@K", "@L", "@L", "@L"]),
            "E" => self.pick_either(EXPRESSIONS, MEMORY_EXPRESSIONS, 12),
            _ if self.in_loop && self.below(8) == 0 => {
                self.pick(&["if (@E) break;", "if (@E) continue;"])
            }
            _ if depth > 1 && self.below(3) == 0 => self.pick(COMPOUND),
            _ => self.pick_either(STATEMENTS, MEMORY_STATEMENTS, 2),
        };
        self.expand(template, depth.saturating_sub(1))
    }
}
