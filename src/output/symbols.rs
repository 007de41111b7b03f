//! The user's names as symbols of SMT-LIB.

/// The reserved words of SMT-LIB 2.6, the symbols of its theories of booleans, numbers and arrays,
/// and the few more that common solvers refuse to declare in arithmetic logics.
const TAKEN: &str = "_ BINARY DECIMAL HEXADECIMAL NUMERAL STRING as exists forall lambda let match par \
                     assert echo exit pop push reset Bool true false not and or xor distinct ite \
                     Int Real div mod abs divisible to_real to_int is_int Array select store \
                     iff implies rem const simplify include";

/// A symbol for a name without `|` and `\`. Different names get different symbols.
pub(crate) fn smtlib_symbol(name: &str) -> String {
    let is_taken = TAKEN
        .split(' ')
        .any(|word| word == name.trim_end_matches('!'));
    // Operators and the solvers' own symbols start otherwise, and `|+|` is still `+`.
    let starts_well = name.starts_with(|c: char| c.is_alphabetic() || "_$".contains(c));
    let mark = |wanted| if wanted { "!" } else { "" };
    let symbol = format!("{}{name}{}", mark(!starts_well), mark(is_taken));
    let is_simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    if symbol.chars().all(is_simple) {
        symbol
    } else {
        format!("|{symbol}|")
    }
}
