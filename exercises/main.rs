//! Checks one of the answers in `yours.rs`. Run it as `scripts/exercise NUMBER`.

mod checks;
#[cfg(test)]
mod solutions;
#[cfg(test)]
mod tests;
mod trials;
mod yours;

use std::process::ExitCode;

fn main() -> ExitCode {
    // A property fails by a panic, whose message is printed below.
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = match std::env::args().nth(1).as_deref() {
        Some("4") => checks::wp(yours::wp),
        Some("5") => checks::star(yours::star),
        Some("6") => checks::mp_three(yours::mp_three),
        Some("7") => checks::mp_closed(yours::mp_closed),
        Some("8") => checks::mp_erratic(yours::mp_erratic),
        _ => {
            eprintln!("error: give the number of an exercise, from 4 to 8");
            return ExitCode::from(2);
        }
    };
    match &outcome {
        Ok(()) => println!("Right."),
        Err(why) => println!("Not yet: {why}"),
    }
    ExitCode::from(u8::from(outcome.is_err()))
}
