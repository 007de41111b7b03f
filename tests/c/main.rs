//! The C front end: its verdicts, its errors and limits, and its agreement with a C compiler.

mod differential;
mod generate;
mod input;
mod layouts;
mod loops;
mod partial;
mod soundness;
mod verdicts;

use tearless::c::{Error, Options, Translation};
use tearless::lang::{self, STACK_BYTES};

/// Translates `source`, and checks that the printed program reads back as it was.
fn try_translate(source: &str, options: &Options) -> Result<Translation, Error> {
    let translation = tearless::c::translate(source, None, options)?;
    let printed = translation.program.to_string();
    let reread = lang::parse(&printed).unwrap_or_else(|error| panic!("{error}\n{printed}"));
    assert_eq!(reread.to_string(), printed);
    Ok(translation)
}

/// Translates a source that must be accepted.
fn translate(source: &str, options: &Options) -> Translation {
    try_translate(source, options).unwrap_or_else(|error| panic!("{error}\n{source}"))
}

/// Runs `test` with the stack that the limits are meant for.
fn with_large_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(test);
    thread.unwrap().join().unwrap();
}
