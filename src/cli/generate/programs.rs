//! The programs of `tearless generate`.
//!
//! Users cite them by seed, so they must not change with the platform or with a dependency. That is
//! why the generators of the property tests, which are tuned freely, do not serve here.

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// Changes whenever a seed comes to give other programs.
pub const VERSION: u32 = 1;

/// The globals. The parameter of the procedure hides the first.
const VARIABLES: [&str; 3] = ["x", "y", "z"];

/// The text of the program with this `number` under `seed`. It depends on no other program.
pub fn program(seed: u64, number: u64) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(number);
    Generator(random).program()
}

/// Each method writes one random piece of a program.
struct Generator(ChaCha8Rng);

impl Generator {
    /// A number below `bound`.
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    /// One of the `options`.
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    /// A context, and then a loop, two loops, a loop with two entries, or a recursion.
    fn program(&mut self) -> String {
        let context = match self.below(3) {
            0 => format!("assume({});", self.comparison()),
            1 => format!("{} := {};", self.pick(&VARIABLES), self.operand()),
            _ => String::new(),
        };
        context
            + &match self.below(8) {
                0 => self.recursion(),
                1 => self.two_entries(),
                2 => self.repetition(0) + &self.repetition(0),
                _ => self.repetition(1),
            }
    }

    /// A loop that moves the variable of its guard, with blocks nested at most `depth` deep in it.
    fn repetition(&mut self, depth: usize) -> String {
        let counter = self.pick(&VARIABLES);
        let (guard, step) = self.progress(counter);
        format!(
            "while ({guard}) {{ {} {counter} := {step}; }}",
            self.block(depth)
        )
    }

    /// A cycle that can be entered at two places.
    fn two_entries(&mut self) -> String {
        let (guard, step) = self.progress("x");
        let (first, second) = (self.block(0), self.block(0));
        format!(
            "if (*) goto second; first: {first} x := {step}; second: {second} if ({guard}) goto first;"
        )
    }

    /// A procedure that calls itself, and a call of it.
    fn recursion(&mut self) -> String {
        let (guard, step) = self.progress("x");
        let (body, result) = (self.block(0), self.operand());
        format!(
            "proc f(x) {{ if ({guard}) {{ {body} return f({step}) + 1; }} return {result}; }} z := f(x);"
        )
    }

    /// A guard on `counter`, and a next value for it that most often heads for the exit.
    fn progress(&mut self, counter: &str) -> (String, String) {
        let (relation, toward) = [
            (">", "-"),
            (">=", "-"),
            ("<", "+"),
            ("<=", "+"),
            ("!=", "-"),
        ][self.below(5)];
        let others = VARIABLES
            .into_iter()
            .filter(|variable| *variable != counter)
            .collect_vec();
        let bound = self.pick(&["0", "0", "10", others[0], others[1]]);
        let amount = self.pick(&["1", "1", "1", "1", "2", "3", others[0], others[1]]);
        (
            format!("{counter} {relation} {bound}"),
            format!("{counter} {toward} {amount}"),
        )
    }

    /// One or two statements.
    fn block(&mut self, depth: usize) -> String {
        (0..=self.below(2)).map(|_| self.statement(depth)).collect()
    }

    /// One statement.
    fn statement(&mut self, depth: usize) -> String {
        let variable = self.pick(&VARIABLES);
        match self.below(12) {
            0 | 1 if depth > 0 => self.repetition(depth - 1),
            2 | 3 if depth > 0 => {
                let test = if self.below(3) == 0 {
                    "*".to_owned()
                } else {
                    self.comparison()
                };
                format!(
                    "if ({test}) {{ {} }} else {{ {} }}",
                    self.statement(depth - 1),
                    self.statement(depth - 1)
                )
            }
            4 => format!("if ({}) halt;", self.comparison()),
            5 => format!("{variable} := *;"),
            6 => format!("{variable} := {};", self.operand()),
            7 => format!("{variable} /= 2;"),
            _ => format!(
                "{variable} {} {};",
                self.pick(&["+=", "-="]),
                self.pick(&["1", "1", "2", "y", "z"])
            ),
        }
    }

    /// A comparison of a variable with something else.
    fn comparison(&mut self) -> String {
        let index = self.below(VARIABLES.len());
        let right = self.pick(&["0", "0", "5", VARIABLES[(index + 1) % VARIABLES.len()]]);
        format!(
            "{} {} {right}",
            VARIABLES[index],
            self.pick(&["<", "<=", ">", ">=", "==", "!="])
        )
    }

    /// A small number or a variable.
    fn operand(&mut self) -> &'static str {
        self.pick(&["0", "1", "2", "-1", "8", "x", "y", "z"])
    }
}
