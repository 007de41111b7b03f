//! Random whole programs.

use quickcheck::{Arbitrary, Gen};

use super::random::{Random, omissions, with_one_shrunk};
use super::syntax::{Linear, Predicate, VARIABLES, large_number};

/// A while-program over `x`, `y` and `z`. Each procedure has one parameter, which hides `z`.
#[derive(Clone)]
pub struct Source {
    pub(super) procedures: Vec<Vec<Command>>,
    pub(super) main: Vec<Command>,
    /// Whether a run is blocked as soon as it leaves a small box.
    pub(super) confined: bool,
}

/// A test; with none, the choice is free.
pub(super) type Condition = Option<Predicate>;

/// A statement.
#[derive(Clone)]
pub(super) enum Command {
    Assign(usize, Linear),
    /// An assignment that the coarser program replaces by `x := *`.
    AssignOrForget(usize, Linear),
    /// `x := e / n` or `x := e % n`
    Divide(usize, Linear, char, i64),
    Forget(usize),
    /// An assumption that the coarser program lacks.
    Assume(Predicate),
    If(Condition, Vec<Command>, Vec<Command>),
    While(Condition, Vec<Command>),
    /// `if (c₁) goto B; A: …; B: …; if (c₂) goto A;`, a loop with two entries.
    Tangle([Condition; 2], Vec<Command>, Vec<Command>),
    /// `variable := procedure(argument)`
    Call(usize, usize, Linear),
    /// `break`, `continue` or `halt`.
    Jump(&'static str),
    Return(Linear),
}

/// What a block that is being generated may hold.
#[derive(Clone, Copy)]
struct Room {
    nesting: usize,
    procedures: usize,
}

impl Source {
    /// A program with so many procedures, which may call each other.
    pub fn random(g: &mut Gen, procedures: usize) -> Self {
        let room = |nesting| Room {
            nesting,
            procedures,
        };
        let mut main = g.several(0..=1, |g| command(g, room(1)));
        main.push(match procedures {
            0 => cycle(g, room(2)),
            _ => call(g, procedures),
        });
        main.extend(g.several(0..=1, |g| command(g, room(1))));
        Source {
            procedures: (0..procedures).map(|_| procedure(g, room(1))).collect(),
            main,
            confined: g.one_in(3) && procedures == 0,
        }
    }

    /// A program whose main loop has a large number: as a bound, as the modulus of a variable that
    /// wraps, or as a factor.
    pub fn large(g: &mut Gen) -> Self {
        let room = Room {
            nesting: 0,
            procedures: 0,
        };
        let (counter, large) = (g.below(VARIABLES), large_number(g));
        let x = Linear::current(counter);
        let (mut test, mut body) = (x.at_least(term(g)), block(g, room));
        let step = x + g.pick(&[-2, -1, -1, 1]);
        body.push(Command::Assign(counter, step));
        match g.below(4) {
            0 => test = Linear::from(large).at_least(x) & literal(g),
            1 => test = !x.equals(large * g.pick(&[1, -1])),
            2 => {
                // Where the test reads a large remainder, projection can take minutes.
                test = x.at_least(g.within(-1..=1));
                let wrapping = (counter + 1) % VARIABLES;
                body.push(Command::Divide(
                    wrapping,
                    Linear::current(wrapping),
                    '%',
                    large,
                ));
            }
            _ => body.insert(
                0,
                Command::Assign((counter + 1) % VARIABLES, x * large.min(1 << 16)),
            ),
        }
        let mut main = block(g, room);
        main.push(Command::While(Some(test), body));
        Source {
            procedures: Vec::new(),
            main,
            confined: false,
        }
    }

    /// The same program, with each run blocked as soon as it leaves a small box.
    pub fn confined(&self) -> Self {
        Source {
            confined: true,
            ..self.clone()
        }
    }

    /// Whether there is a procedure.
    pub fn has_procedures(&self) -> bool {
        !self.procedures.is_empty()
    }
}

/// A body in the manner of a recursive function: a base case, and then a call.
fn procedure(g: &mut Gen, room: Room) -> Vec<Command> {
    let parameter = Linear::current(VARIABLES - 1);
    let measure = if g.one_in(4) {
        term(g)
    } else {
        parameter * -1 + g.within(-1..=1)
    };
    let base = comparison(g, measure);
    let mut body = vec![Command::If(
        Some(base),
        vec![Command::Return(term(g))],
        Vec::new(),
    )];
    body.extend(g.several(0..=1, |g| command(g, room)));
    body.push(call(g, room.procedures));
    body.extend(g.several(0..=1, |g| command(g, room)));
    body.push(Command::Return(term(g)));
    body
}

/// A call, mostly on something near the caller's own parameter.
fn call(g: &mut Gen, procedures: usize) -> Command {
    let near = Linear::current(VARIABLES - 1) + g.pick(&[-2, -1, -1, -1, 0, 1]);
    let argument = if g.one_in(4) { term(g) } else { near };
    Command::Call(g.below(VARIABLES), g.below(procedures), argument)
}

/// A loop whose body most often moves a variable of its test.
fn cycle(g: &mut Gen, room: Room) -> Command {
    let inner = Room {
        nesting: room.nesting - 1,
        ..room
    };
    let counter = g.below(VARIABLES);
    let bound = if g.one_in(3) {
        term(g)
    } else {
        g.within(-1..=1).into()
    };
    let test = Some(comparison(g, Linear::current(counter) - bound));
    let step = if g.one_in(4) {
        term(g)
    } else {
        g.pick(&[-2, -1, -1, -1, 0, 1]).into()
    };
    let mut body = block(g, inner);
    let progress = Command::Assign(counter, Linear::current(counter) + step);
    body.insert(g.below(body.len() + 1), progress);
    match g.below(8) {
        0 => Command::While(condition(g), body),
        1 | 2 => Command::Tangle(
            [condition(g), test],
            block(g, Room { nesting: 0, ..room }),
            body,
        ),
        _ => Command::While(test, body),
    }
}

/// A few statements.
fn block(g: &mut Gen, room: Room) -> Vec<Command> {
    g.several(0..=2, |g| command(g, room))
}

/// One statement.
fn command(g: &mut Gen, room: Room) -> Command {
    let variable = g.below(VARIABLES);
    let step = Linear::current(variable) + g.pick(&[-2, -1, 1, 1]);
    let inner = Room {
        nesting: room.nesting.saturating_sub(1),
        ..room
    };
    match g.below(20) {
        0..=3 if room.nesting > 0 => cycle(g, room),
        4..=6 if room.nesting > 0 => Command::If(condition(g), block(g, inner), block(g, inner)),
        7 if room.procedures > 0 => call(g, room.procedures),
        8 => Command::Forget(variable),
        9 => Command::Divide(
            variable,
            Linear::current(g.below(VARIABLES)),
            g.pick(&['/', '%']),
            g.pick(&[2, 2, -2, 3]),
        ),
        10 | 11 => Command::Assume(literal(g)),
        12 => {
            let jump = Command::Jump(g.pick(&["break", "continue", "halt"]));
            Command::If(condition(g), vec![jump], Vec::new())
        }
        13 => Command::Assign(variable, term(g)),
        14 | 15 => Command::AssignOrForget(variable, g.within(-2..=2).into()),
        16 | 17 => Command::AssignOrForget(variable, step),
        _ => Command::Assign(variable, step),
    }
}

/// A variable or its negation, plus a small number.
fn term(g: &mut Gen) -> Linear {
    Linear::current(g.below(VARIABLES)) * g.pick(&[1, 1, -1]) + g.pick(&[-1, 0, 0, 1])
}

/// A literal on a term. A program has many, so each is seldom the costly kind, about divisibility.
fn comparison(g: &mut Gen, term: Linear) -> Predicate {
    match Predicate::random_literal(g, term) {
        literal if literal.has_divisibility() && !g.one_in(4) => term.at_least(0),
        literal => literal,
    }
}

/// A comparison of one or two variables.
fn literal(g: &mut Gen) -> Predicate {
    let term = if g.one_in(4) {
        term(g) + term(g)
    } else {
        term(g)
    };
    comparison(g, term)
}

/// The test of a branch.
fn condition(g: &mut Gen) -> Condition {
    match g.below(8) {
        0 | 1 => None,
        2 => Some(literal(g) & literal(g)),
        3 => Some(literal(g) | literal(g)),
        _ => Some(literal(g)),
    }
}

/// Each block with one statement dropped, shrunk, or replaced by a block inside it.
fn smaller_blocks(block: &[Command]) -> Vec<Vec<Command>> {
    let opened = block.iter().enumerate().flat_map(|(index, command)| {
        let inside = match command {
            Command::If(_, a, b) | Command::Tangle(_, a, b) => vec![a, b],
            Command::While(_, body) => vec![body],
            _ => Vec::new(),
        };
        inside
            .into_iter()
            .map(move |inner| [&block[..index], inner, &block[index + 1..]].concat())
    });
    omissions(block)
        .into_iter()
        .chain(opened)
        .chain(with_one_shrunk(block))
        .collect()
}

/// Each pair of blocks of which one is smaller.
fn smaller_pairs(
    a: &[Command],
    b: &[Command],
) -> impl Iterator<Item = (Vec<Command>, Vec<Command>)> {
    let left = smaller_blocks(a).into_iter().map(|a| (a, b.to_vec()));
    left.chain(smaller_blocks(b).into_iter().map(|b| (a.to_vec(), b)))
}

impl Arbitrary for Command {
    fn arbitrary(g: &mut Gen) -> Self {
        command(
            g,
            Room {
                nesting: 1,
                procedures: 0,
            },
        )
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let smaller: Vec<Command> = match self {
            Command::If(test, a, b) => smaller_pairs(a, b)
                .map(|(a, b)| Command::If(test.clone(), a, b))
                .collect(),
            Command::Tangle(tests, a, b) => smaller_pairs(a, b)
                .map(|(a, b)| Command::Tangle(tests.clone(), a, b))
                .collect(),
            Command::While(test, body) => smaller_blocks(body)
                .into_iter()
                .map(|body| Command::While(test.clone(), body))
                .collect(),
            _ => Vec::new(),
        };
        Box::new(smaller.into_iter())
    }
}

impl Arbitrary for Source {
    fn arbitrary(g: &mut Gen) -> Self {
        let procedures = g.pick(&[0, 0, 0, 0, 1, 2]);
        Source::random(g, procedures)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let with_main = |main| Source {
            main,
            ..self.clone()
        };
        let mut smaller: Vec<Source> = smaller_blocks(&self.main)
            .into_iter()
            .map(with_main)
            .collect();
        for (index, procedure) in self.procedures.iter().enumerate() {
            for body in smaller_blocks(procedure) {
                let mut source = self.clone();
                source.procedures[index] = body;
                smaller.push(source);
            }
        }
        Box::new(smaller.into_iter())
    }
}
