//! Sizes, alignments and offsets under attributes and pragmas, against the compiler's.

use std::process::{Command, Stdio};

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use tearless::c::{DataModel, Options};
use tearless::lang::{Name, run};

use crate::differential::seeds;

const PRAGMAS: &str = "|||#pragma pack(1)|#pragma pack(push, 2)|#pragma pack(4)\n#pragma pack(push, 1)\n#pragma pack(pop)";
const ATTRIBUTES: &str =
    "|||packed|aligned(2)|aligned(1 << 5)|aligned|packed, aligned(sizeof(word))";
const TYPES: &str = "char|short|int|word|long long|double|void *|enum small|struct inner|\
    _Alignas(16) char|_Alignas(word) short|struct __attribute__((packed)) { char c; int n; }";
const BIT_FIELDS: &str =
    "char : 0|int : 0|char NAME : 3|int NAME : 30|long long NAME : 40|short : 9";

/// The definition of `outer`, and the constants that show its layout.
fn record(seed: u64) -> (String, Vec<String>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut pick = |list: &'static str| {
        let options = Vec::from_iter(list.split('|'));
        options[random.next_u32() as usize % options.len()]
    };
    let mut constants = vec!["sizeof(outer)".to_owned(), "_Alignof(outer)".to_owned()];
    let members = (0..5)
        .map(|index| {
            let (field, ty, attribute) = (pick(BIT_FIELDS), pick(TYPES), pick(ATTRIBUTES));
            if pick("field||") == "field" {
                return field.replace("NAME", &format!("m{index}")) + ";";
            }
            constants.push(format!("__builtin_offsetof(outer, m{index})"));
            format!("{ty} m{index} __attribute__(({attribute}));")
        })
        .join("\n");
    let [inner, before, mut after] = [ATTRIBUTES; 3].map(&mut pick);
    if before.contains("aligned") && after.contains("aligned") {
        after = "packed";
    }
    let definition = format!(
        "typedef long word; enum __attribute__((packed)) small {{ MOST = {} }};
        struct inner {{ char c; long n; }} __attribute__(({inner}));\n{}
        typedef {} __attribute__(({before})) {{ char first; {members} }} __attribute__(({after})) outer;\n",
        pick("1|-1|300|70000"),
        pick(PRAGMAS),
        pick("struct|struct|union"),
    );
    (definition, constants)
}

#[test]
fn layouts_are_those_of_the_compiler() {
    for seed in seeds(60) {
        let (model, flag) =
            [(DataModel::Lp64, "-m64"), (DataModel::Ilp32, "-m32")][seed as usize % 2];
        let (definition, constants) = record(seed);
        let globals = constants
            .iter()
            .enumerate()
            .map(|(index, constant)| format!("int g{index} = {constant};"));
        let uses = (0..constants.len())
            .map(|index| format!("g{index};"))
            .join("");
        let source = format!(
            "{definition}{} int main(void) {{ {uses} }}",
            globals.format("")
        );
        let options = Options::default().data_model(model).keep_globals();
        let program = crate::translate(&source, &options).program;
        let found = run(&program, &[].into(), &mut |_| 0.into(), 99)
            .unwrap()
            .globals;
        let claims = constants.iter().enumerate().map(|(index, constant)| {
            let value = &found[&Name::from(&*format!("g{index}"))];
            format!("_Static_assert({constant} == {value}, \"\");\n")
        });
        let file = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
        std::fs::write(&file, format!("{definition}{}", claims.format(""))).unwrap();
        let mut cc = Command::new("cc");
        let checked = cc
            .args(["-w", "-fsyntax-only", flag])
            .arg(file.path())
            .stdin(Stdio::null())
            .status();
        assert!(
            checked.unwrap().success(),
            "seed {seed}, {model:?}\n{source}"
        );
    }
}
