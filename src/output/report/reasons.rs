//! The argument for a loop's precondition, in words: the simplest that suffices, and only the parts
//! that contribute. `explain` has the rest.

use itertools::Itertools;

use super::bounds::bounds;
use super::names::Names;
use super::phases::phase_titles;
use crate::arithmetic::logic::{Formula, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::{Derivation, Mortal, Reason};
use crate::engine::transition::{States, Transition};
use crate::paper::paths::{FlowGraph, Vertex};

/// The wording of a report's reasons may ask this many questions, and so may that of its conditions.
pub(super) const QUESTIONS: usize = 3000;
const MOST_PARTS: usize = 8;

pub(super) const NO_PROOF: &str = "no proof was found";
pub(super) const NEVER_REACHED: &str = "no run gets there";

/// The words for what repeats.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    /// For a state with no successor.
    stuck: &'a str,
    step: &'a str,
}

impl Words<'_> {
    pub const LOOP: Words<'static> = Words {
        stuck: "the loop is never entered",
        step: "iteration",
    };
    pub const RECURSION: Words<'static> = Words {
        stuck: "no recursive call is made",
        step: "nested call",
    };

    fn at_most(self, count: &str) -> String {
        let plural = if count == "1" { "" } else { "s" };
        format!("at most {count} {}{plural}", self.step)
    }
}

/// Says why the states of a precondition that an operator returned are mortal. Each phase and each
/// further argument gets a line of its own.
pub fn describe(mortal: &Mortal, names: Names, solver: &mut Solver) -> Result<String> {
    describe_loop(mortal, None, Words::LOOP, names, QUESTIONS, solver)
}

/// [`describe`], leaving out what serves only states in which the `body` cannot start.
pub(super) fn describe_loop(
    mortal: &Mortal,
    body: Option<&Transition>,
    words: Words,
    names: Names,
    questions: usize,
    solver: &mut Solver,
) -> Result<String> {
    match mortal.reason() {
        Reason::Stated(why) => return Ok(why.clone()),
        _ if mortal.is_false() => return Ok(NO_PROOF.into()),
        _ if is_plain(mortal) => {
            return Wording { names, solver }.argument(mortal, &States::none(), words);
        }
        _ => {}
    }
    let text = solver.within(questions, |solver| {
        let mut wording = Wording { names, solver };
        let wanted = wording.served(mortal, body)?;
        wording.argument(mortal, &wanted, words)
    })?;
    Ok(text.unwrap_or("a proof that `explain` shows".into()))
}

/// Whether a precondition and its reason can be written without a question.
pub(super) fn is_plain(mortal: &Mortal) -> bool {
    let is_simple = matches!(
        mortal.reason(),
        Reason::Ranking(_) | Reason::NestedRanking(_) | Reason::Unrolled(_)
    );
    is_simple || mortal.is_false()
}

struct Wording<'a> {
    names: Names<'a>,
    solver: &'a mut Solver,
}

impl Wording<'_> {
    /// The mortal states that have a successor, as far as that is known.
    fn served(&mut self, mortal: &Mortal, body: Option<&Transition>) -> Result<States> {
        self.solver.spend(body.map_or(0, Transition::size))?;
        let proved = States::from(mortal.precondition(self.solver)?);
        Ok(body.map_or(proved.clone(), |body| {
            States::from(body.guard().clone()).intersection(&proved)
        }))
    }

    fn is_empty(&mut self, states: &States) -> Result<bool> {
        Ok(!self.solver.is_satisfiable(states.formula())?)
    }

    fn list(&self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.names.term(term)).join(", ")
    }

    /// Why the `wanted` states, which the precondition has, are mortal.
    fn argument(&mut self, mortal: &Mortal, wanted: &States, words: Words) -> Result<String> {
        let outside = |part: &Mortal| wanted.intersection(part.unproved());
        let later = Words {
            stuck: "it stops",
            ..words
        };
        Ok(match mortal.reason() {
            Reason::Ranking(terms) | Reason::NestedRanking(terms) if terms.len() == 1 => {
                format!("ranking function {}", self.list(terms))
            }
            Reason::Ranking(terms) if !terms.is_empty() => {
                format!("lexicographic ranking function ({})", self.list(terms))
            }
            Reason::NestedRanking(terms) => {
                format!("nested ranking function ({})", self.list(terms))
            }
            Reason::Unrolled(0) => NEVER_REACHED.into(),
            Reason::Ranking(_) | Reason::NoSuccessor | Reason::Unrolled(1) => words.stuck.into(),
            Reason::Unrolled(count) => {
                let bound = words.at_most(&(count - 1).to_string());
                format!("{bound}, from each state in which it is reached")
            }
            Reason::Stated(why) => why.clone(),
            Reason::Paths => "by the loops that follow".into(),
            _ if self.is_empty(wanted)? => words.stuck.into(),
            Reason::IterationBound(stops) => self.bounded(stops, wanted, words)?,
            Reason::Either(only, _) | Reason::Ordered { first: only, .. }
                if self.is_empty(&outside(only))? =>
            {
                self.argument(only, wanted, words)?
            }
            Reason::Either(_, only) if self.is_empty(&outside(only))? => {
                self.argument(only, wanted, words)?
            }
            Reason::Either(first, second) => format!(
                "{}\nor {}",
                self.argument(first, &outside(second), words)?,
                self.argument(second, &outside(first), words)?
            ),
            Reason::Ordered { first, second, .. } => {
                let afterwards = self.served(first, None)?;
                format!(
                    "{}\nand after those, {}",
                    self.argument(second, &outside(first), words)?,
                    self.argument(first, &afterwards, later)?
                )
            }
            Reason::Eventually {
                settling, mortal, ..
            } if settling.is_empty() => self.argument(mortal, wanted, words)?,
            Reason::Eventually { settling, tail, .. } if tail.guard().is_false() => format!(
                "each {} lowers one of these, which cannot fall for ever: {}",
                words.step,
                self.list(settling)
            ),
            Reason::Eventually {
                settling,
                tail,
                mortal,
                ..
            } => {
                let wanted = self.served(mortal, Some(tail))?;
                let then = self.argument(mortal, &wanted, later)?;
                format!("once {} cannot fall further, {then}", self.list(settling))
            }
            Reason::Power {
                exponent,
                power,
                mortal,
            } => {
                let wanted = wanted.intersection(&power.guard().clone().into());
                match self.is_empty(&wanted)? {
                    true => words.at_most(&(exponent - 1).to_string()),
                    false => format!(
                        "with {exponent} {}s counted as one, {}",
                        words.step,
                        self.argument(mortal, &wanted, later)?
                    ),
                }
            }
            Reason::Later {
                later: rest,
                mortal,
            } => {
                let wanted = self.served(mortal, Some(rest))?;
                match self.is_empty(&wanted)? {
                    true => words.at_most("1"),
                    false => format!(
                        "after the first {}, {}",
                        words.step,
                        self.argument(mortal, &wanted, later)?
                    ),
                }
            }
            Reason::Phases(phases, derivation) => {
                let titles = phase_titles(phases, self.names);
                let parts =
                    self.parts(phases.graph(), derivation, later, |v| titles[&v].clone())?;
                format!("it has {} phases{parts}", titles.len())
            }
            Reason::Cases {
                variable,
                values,
                graph,
                derivation,
            } => {
                let name = self.names.term(&variable.current());
                let round = Words {
                    step: "return",
                    ..later
                };
                let title = |v| format!("between returns to {name} == {}", values[&v]);
                match self.parts(graph, derivation, round, title)? {
                    none if none.is_empty() => {
                        format!("{name} takes {} values, none of them twice", values.len())
                    }
                    parts => format!("{name} takes {} values{parts}", values.len()),
                }
            }
        })
    }

    /// The number of iterations as a term, or as one for each of a few cases.
    fn bounded(&mut self, stops: &Formula, wanted: &States, words: Words) -> Result<String> {
        let Some(bounds) = bounds(stops, wanted, self.solver)? else {
            return Ok(format!(
                "the state at its start limits the number of {}s",
                words.step
            ));
        };
        let lines = bounds.iter().map(|bound| {
            let text = match bound.count(self.names) {
                none if none == "0" => words.stuck.into(),
                count => words.at_most(&count),
            };
            match bounds.len() {
                1 => text,
                _ => format!("{text} if {}", self.names.formula(&bound.holds)),
            }
        });
        Ok(lines.format("\nor ").to_string())
    }

    /// A line for each loop of a graph whose proof contributes. Those with one reason share it.
    fn parts(
        &mut self,
        graph: &FlowGraph,
        derivation: &Derivation,
        words: Words,
        title: impl Fn(Vertex) -> String,
    ) -> Result<String> {
        let (mut lines, mut avoided) = (Vec::<(Vec<String>, String)>::new(), 0);
        for found in derivation.paths.loops(graph) {
            let body = derivation.values.value(found.body);
            let Some(mortal) = derivation.values.omega_value(found.repeated) else {
                continue;
            };
            let wanted = self.served(mortal, body)?;
            if self.is_empty(&wanted)? {
                avoided += usize::from(!mortal.is_true());
                continue;
            }
            let mut reason = self.argument(mortal, &wanted, words)?.replace('\n', "\n  ");
            if let Some(body) = body.filter(|_| !mortal.is_true() && !reason.contains('\n')) {
                let (proved, starts) = (
                    mortal.precondition(self.solver)?,
                    body.pre().quantifier_free(self.solver)?,
                );
                reason += &format!(
                    " if {}",
                    self.names
                        .formula(&self.solver.simplify_given(&proved, &starts)?)
                );
            }
            match lines.iter_mut().find(|(_, known)| *known == reason) {
                Some((titles, _)) => titles.push(title(found.head)),
                None => lines.push((vec![title(found.head)], reason)),
            }
        }
        let mut text = match avoided {
            0 => String::new(),
            _ => format!(", and the condition keeps it from staying in {avoided} of them"),
        };
        for (titles, reason) in lines.iter().take(MOST_PARTS) {
            let title = match titles.len() {
                1 | 2 => titles.join(", or "),
                count => format!("{}, and in {} other cases", titles[0], count - 1),
            };
            text += &format!("\n- {title}: {reason}");
        }
        if lines.len() > MOST_PARTS {
            text += &format!(
                "\n- {} more, which `explain` shows",
                lines.len() - MOST_PARTS
            );
        }
        Ok(text)
    }
}
