//! The programs of `tearless generate`.
//!
//! Users cite them by seed, so they must not change with the platform or with a dependency. That is
//! why the generators of the property tests, which are tuned freely, do not serve here.

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::recipe::{Feature, Recipe, Shape};
use crate::cli::target::Target;
use crate::input::lang::{self, Program, SourceError};

/// The globals. The parameter of the procedure hides the first.
const VARIABLES: [&str; 3] = ["x", "y", "z"];

impl Recipe {
    /// The first program in its stream that has the wanted features. It depends on no other program.
    pub fn program(&self) -> Result<Program, SourceError> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(self.number.into());
        let mut generator = Generator {
            random,
            shape: &self.shape,
            used: Vec::new(),
        };
        loop {
            generator.used.clear();
            let text: String = (1..=self.shape.size)
                .map(|number| generator.part(number))
                .collect();
            if self
                .shape
                .with
                .iter()
                .all(|feature| generator.used.contains(feature))
            {
                return lang::parse(&text);
            }
        }
    }
}

/// Each method writes one random piece of a program.
struct Generator<'a> {
    random: ChaCha8Rng,
    shape: &'a Shape,
    used: Vec<Feature>,
}

impl Generator<'_> {
    /// Whether a feature is allowed. If so, the caller uses it.
    fn uses(&mut self, feature: Feature) -> bool {
        let allowed = !self.shape.without.contains(&feature);
        self.used.extend(allowed.then_some(feature));
        allowed
    }

    /// A number below `bound`.
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    /// One of the `options`.
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    /// A context, and then a loop, two loops, a loop with two entries, or a recursion.
    fn part(&mut self, number: u16) -> String {
        let suffix = if number == 1 {
            String::new()
        } else {
            number.to_string()
        };
        let context = match self.below(3) {
            0 => format!("assume({});", self.comparison()),
            1 => format!("{} := {};", self.pick(&VARIABLES), self.operand()),
            _ => String::new(),
        };
        context
            + &match self.below(8) {
                0 if self.uses(Feature::Procedures) => self.procedure(&format!("f{suffix}")),
                1 if self.uses(Feature::Goto) => self.two_entries(&suffix),
                2 => self.repetition(0) + &self.repetition(0),
                _ => self.repetition(usize::from(self.shape.nesting) - 1),
            }
    }

    /// A loop that moves the variable of its guard, with blocks nested at most `depth` deep in it.
    fn repetition(&mut self, depth: usize) -> String {
        let counter = self.pick(&VARIABLES);
        let (guard, step) = self.progress(counter);
        // By chance alone, loops would hardly ever nest more than two deep.
        let inner = if depth > 1 {
            self.repetition(depth - 1)
        } else {
            String::new()
        };
        format!(
            "while ({guard}) {{ {inner} {} {counter} := {step}; }}",
            self.block(depth)
        )
    }

    /// A cycle that can be entered at two places.
    fn two_entries(&mut self, suffix: &str) -> String {
        let (guard, step) = self.progress("x");
        let (first, second) = (self.block(0), self.block(0));
        let test = self.test(true);
        format!(
            "if ({test}) goto second{suffix}; first{suffix}: {first} x := {step}; \
             second{suffix}: {second} if ({guard}) goto first{suffix};"
        )
    }

    /// A procedure, and a call of it. It calls itself, unless the language has no recursion.
    fn procedure(&mut self, f: &str) -> String {
        let (guard, step) = self.progress("x");
        let (body, result) = (self.block(0), self.operand());
        let repeat = match self.shape.to {
            Target::Ari => format!("while ({guard}) {{ {body} x := {step}; }}"),
            _ => format!("if ({guard}) {{ {body} return {f}({step}) + 1; }}"),
        };
        format!("proc {f}(x) {{ {repeat} return {result}; }} z := {f}(x);")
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
                let free = self.below(3) == 0;
                let test = self.test(free);
                format!(
                    "if ({test}) {{ {} }} else {{ {} }}",
                    self.statement(depth - 1),
                    self.statement(depth - 1)
                )
            }
            4 => format!("if ({}) halt;", self.comparison()),
            5 if self.uses(Feature::Nondeterminism) => format!("{variable} := *;"),
            6 => format!("{variable} := {};", self.operand()),
            7 if self.uses(Feature::Division) => format!("{variable} /= 2;"),
            _ => format!(
                "{variable} {} {};",
                self.pick(&["+=", "-="]),
                self.pick(&["1", "1", "2", "y", "z"])
            ),
        }
    }

    /// The condition of a branch: a `free` choice if that is allowed, or else a comparison.
    fn test(&mut self, free: bool) -> String {
        if free && self.uses(Feature::Nondeterminism) {
            "*".to_owned()
        } else {
            self.comparison()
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
