//! All that decides a generated program. The program's first line states it.

use std::fmt::{self, Display, Formatter};

use clap::{Parser, ValueEnum};
use itertools::Itertools;

use crate::cli::target::Target;

/// Changes whenever a recipe comes to give another program.
const VERSION: u32 = 1;

/// What a program may use, besides linear assignments, branches and loops.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Feature {
    Procedures,
    Goto,
    Division,
    #[value(alias = "non-determinism")]
    Nondeterminism,
}

/// The flags that shape the programs.
#[derive(Parser, Clone, PartialEq)]
pub struct Shape {
    /// The language to write
    #[arg(
        long,
        visible_alias = "language",
        value_name = "LANGUAGE",
        default_value = "while",
        ignore_case = true
    )]
    pub to: Target,
    /// How many parts a program has; a part is a loop or two, or a recursion
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub size: u16,
    /// How deep loops may nest
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=8))]
    pub nesting: u8,
    /// Features that every program has
    #[arg(
        long,
        value_name = "FEATURES",
        value_delimiter = ',',
        ignore_case = true
    )]
    pub with: Vec<Feature>,
    /// Features that no program has
    #[arg(
        long,
        value_name = "FEATURES",
        value_delimiter = ',',
        ignore_case = true
    )]
    pub without: Vec<Feature>,
}

impl Shape {
    /// Whether some program has this shape.
    pub fn is_possible(&self) -> bool {
        let needs = |feature| self.with.contains(&feature);
        // A part has procedures or `goto`, but not both.
        let parts = u16::from(needs(Feature::Procedures)) + u16::from(needs(Feature::Goto));
        parts <= self.size && !self.without.iter().copied().any(needs)
    }

    /// The flags that differ from their defaults, each after a blank.
    fn flags(&self) -> String {
        let spell = |shape: &Shape| {
            let list = |features: &[Feature]| {
                features
                    .iter()
                    .filter_map(Feature::to_possible_value)
                    .map(|value| value.get_name().to_owned())
                    .join(",")
            };
            [
                format!(" --to {}", shape.to.extension()),
                format!(" --size {}", shape.size),
                format!(" --nesting {}", shape.nesting),
                format!(" --with {}", list(&shape.with)),
                format!(" --without {}", list(&shape.without)),
            ]
        };
        let defaults = spell(&Shape::parse_from([""]));
        spell(self)
            .into_iter()
            .filter(|flag| !defaults.contains(flag))
            .collect()
    }
}

/// One program.
pub struct Recipe {
    pub seed: u64,
    pub number: u32,
    pub shape: Shape,
}

impl Recipe {
    /// The recipe that a generated file states.
    pub fn stated_in(text: &str) -> Option<Recipe> {
        let (_, rest) = text
            .lines()
            .next()?
            .split_once(&format!("tearless generate, version {VERSION}: seed "))?;
        let (seed, rest) = rest.split_once(", program ")?;
        // clap skips the first word.
        let shape = Shape::try_parse_from(rest.split(' '))
            .ok()
            .filter(Shape::is_possible)?;
        Some(Recipe {
            seed: seed.parse().ok()?,
            number: rest.split(' ').next()?.parse().ok()?,
            shape,
        })
    }
}

impl Display for Recipe {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Recipe {
            seed,
            number,
            shape,
        } = self;
        write!(
            out,
            "tearless generate, version {VERSION}: seed {seed}, program {number}{}",
            shape.flags()
        )
    }
}
