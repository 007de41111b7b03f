//! Random C functions with one loop, which ends within 2^17 rounds if it ends at all.
//!
//! Every input is a parameter: a function that takes input is made to give `p`.

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use tearless::c::{DataModel, Integers};

/// An integer type: the name that the programs use, and its name in C.
#[derive(Clone, Copy)]
pub struct Type(pub &'static str, pub &'static str);

const TYPES: [Type; 11] = [
    Type("i8", "signed char"),
    Type("u8", "unsigned char"),
    Type("i16", "short"),
    Type("u16", "unsigned short"),
    Type("i32", "int"),
    Type("u32", "unsigned"),
    Type("iword", "long"),
    Type("uword", "unsigned long"),
    Type("i64", "long long"),
    Type("u64", "unsigned long long"),
    Type("_Bool", "_Bool"),
];

impl Type {
    /// Its least and its greatest value.
    pub fn range(self, model: DataModel) -> [i128; 2] {
        let word = if model == DataModel::Lp64 { 64 } else { 32 };
        let bits: u32 = self.0[1..].parse().unwrap_or(word);
        match &self.0[..1] {
            "i" => [-1 << (bits - 1), (1 << (bits - 1)) - 1],
            "u" => [0, (1 << bits) - 1],
            _ => [0, 1],
        }
    }
}

/// In a template, `@T` is a type, `@N` a narrow one, `@X` that of a choice, `@K` a constant, `@E`
/// an expression, `@W` one that bounds a loop, `@C` a comparison, and `@P` and `@A`
/// the layout of a structure and of a member.
const EXPRESSIONS: &str = "a;b;a;b;a;b;@K;(@T)@E;(@T)@E;(@E + @E);(@E - @E);(@E * (i32)3);(- @E);(~ @E);\
    (@E / (i32)4);(@E % (i32)8);(@E >> 7);((i32)@E >> 31);((u32)(@E & 255) << 3);(@E & 7);(@E | 1);\
    (@E & @E);(@E @C @E);(@E ? @E : @E)";
const CONSTANTS: &str = "(i32)0;(i32)1;(i32)-1;(i32)100;(u32)1;(i32)65536;(i32)2147483647;\
    (u32)4294967295;(i64)3000000000;(i64)-3000000000;(u64)1";
const CHOICES: &str = "bool;char;uchar;short;ushort;int;uint;unsigned;u32;long;ulong;size_t;\
    pthread_t;longlong;loff_t;ulonglong;sector_t";

/// The loop that shows whether the analysis knows `r`.
const PROBE: &str = "while (TICK r == k);";

const LOOPS: &[&str] = &[
    "while (TICK r @C @K);",
    "while (TICK (i64)@E @C @K);",
    "{ i64 wide = a; while (TICK wide > (i64)3000000000 || wide < (i64)-3000000000); }",
    "{ @T limit = @W; for (@N i = 0; TICK i @C limit; i++); }",
    "{ i16 n = @W; i8 step = r % 4; while (TICK n > 0) n -= step; }",
    "{ u32 limit = @W; for (u32 i = 0; TICK i @C limit; i += 1 << 24); }",
    "{ i32 limit = @W; for (i32 i = 0; TICK i < limit; i += 1 << 24); }",
    "{ @T need = @W; for (@T size = 1; TICK size < need; size *= 2); }",
    "for (@T x = r; TICK x; x >>= 1);",
    "for (@T x = r; TICK x @C 1; x /= 2);",
    "{ u32 head = a & 7, tail = b & 15; while (TICK tail != head) tail = (tail + 1) % 8; }",
    "{ u8 t[3] = { a & 3, b & 3, r & 3 }; for (u32 at = 0; TICK at < 3; at += t[at]); }",
    "{ i8 n = @W, *q = &n; while (TICK *q > 0) *q -= r & 1; }",
];

/// A callback, and a function that stores through a variable argument.
const HELPERS: &str = "int calls; void count(void) { calls++; }
    void set_first(int n, ...) {
      __builtin_va_list all, copy; __builtin_va_start(all, n); __builtin_va_copy(copy, all);
      *__builtin_va_arg(copy, int *) = n; __builtin_va_end(copy); __builtin_va_end(all);
    }";

const HEADERS: &str =
    "alloca assert ctype errno error math stdio stdlib string strings sys/socket unistd";

/// A function `test(a, b, p, k)`, and how to read it.
pub struct Case {
    pub model: DataModel,
    pub integers: Integers,
    pub parameters: [Type; 4],
    /// Its one line of `programs/effects.txt`.
    pub effect: &'static str,
    body: String,
}

/// The statements that compute `r`. Each says what it needs: `machine` integers, a `library` too,
/// or `any` setting.
pub fn effects() -> Vec<&'static str> {
    include_str!("programs/effects.txt").lines().collect()
}

impl Case {
    /// The seeds take each effect in turn: first for the probe, and then for another loop.
    pub fn new(seed: u64) -> Case {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        let (round, effect) = (
            seed as usize / effects().len(),
            effects()[seed as usize % effects().len()],
        );
        let (need, statements) = effect.split_once(": ").unwrap();
        let kinds = [Integers::Standard, Integers::Wrapping, Integers::Ideal];
        let integers = kinds[below(if need == "any" { 3 } else { 2 })];
        let model =
            [DataModel::Lp64, DataModel::Ilp32][below(if need == "library" { 1 } else { 2 })];
        let repeat = if round % 2 == 0 {
            PROBE
        } else {
            LOOPS[below(LOOPS.len())]
        };
        let template = format!("i64 r = 0; int m = 0;\n{statements}\nSHOW(r)\n{repeat}");
        Case {
            model,
            integers,
            parameters: [TYPES[below(11)], TYPES[below(11)], TYPES[8], TYPES[8]],
            effect,
            body: expand(&template, 2, integers, &mut below),
        }
    }

    /// The text for the analysis.
    pub fn analysed(&self) -> String {
        let hidden = "#define TICK\n#define SHOW(x)\n#define FEED(...)\n#define REALLY(x)\n";
        hidden.to_owned() + &self.function(None)
    }

    /// The text for the compiler. 128 bits stand in for ideal integers, as overflow is caught.
    pub fn compiled(&self) -> String {
        let is_ideal = self.integers == Integers::Ideal;
        let arguments = (self.parameters.iter().zip(1..))
            .map(|(Type(_, real), index)| format!("({real})number(words[{index}])"))
            .join(", ");
        format!(
            "{}{}{}int main(int count, char **words) {{ test({arguments}); leave(0); }}\n",
            if is_ideal { "#define IDEAL\n" } else { "" },
            include_str!("runtime.c"),
            self.function(is_ideal.then_some("__int128")),
        )
    }

    /// The function, after the names of its types. They may all stand for `one` type.
    fn function(&self, one: Option<&str>) -> String {
        let headers = HEADERS
            .split(' ')
            .filter(|_| self.effect.starts_with("library"));
        let headers = headers
            .map(|name| format!("#include <{name}.h>\n"))
            .join("");
        let name = |&Type(name, real)| format!("typedef {} {name}; ", one.unwrap_or(real));
        let [Type(a, _), Type(b, _), ..] = self.parameters;
        let (names, body) = (TYPES[..10].iter().map(name).join(""), &self.body);
        format!(
            "{headers}{names}\n{HELPERS}\nvoid test({a} a, {b} b, i64 p, i64 k) {{\n{body}\n}}\n"
        )
    }
}

/// Fills every hole of `template`, nesting at most `depth` deep.
fn expand(
    template: &str,
    depth: usize,
    integers: Integers,
    below: &mut impl FnMut(usize) -> usize,
) -> String {
    let Some((before, rest)) = template.split_once('@') else {
        return template.to_owned();
    };
    let options: Vec<&str> = match &rest[..1] {
        "T" => TYPES.iter().map(|ty| ty.0).collect(),
        "N" => TYPES[..4].iter().map(|ty| ty.0).collect(),
        "X" => CHOICES.split(';').collect(),
        "K" => CONSTANTS.split(';').collect(),
        "P" => vec![
            "",
            "__attribute__((packed))",
            "__attribute__((aligned(32)))",
        ],
        "A" => vec![
            "",
            "__attribute__((packed))",
            "__attribute__((aligned(2 * sizeof(i16))))",
        ],
        "C" => vec!["<", "<=", ">", "!=", "=="],
        "W" if integers == Integers::Ideal => vec!["(r % 1000)"],
        "W" => vec!["r", "a", "(@T)b"],
        _ if depth == 0 => vec!["a", "b"],
        _ => EXPRESSIONS.split(';').collect(),
    };
    let filled = expand(
        options[below(options.len())],
        depth.saturating_sub(1),
        integers,
        below,
    );
    format!(
        "{before}{filled}{}",
        expand(&rest[1..], depth, integers, below)
    )
}
