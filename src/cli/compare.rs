//! `tearless compare`

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use crate::additions::analysis::{Analysis, analyze};
use crate::arithmetic::logic::{Formula, Symbol, Syntax};
use crate::arithmetic::smt::{self, Solver};
use crate::engine::program::FlowProgram;
use crate::input::claim::Claim;
use crate::output::report::{Condition, Names, Values};
use serde::Serialize;

use super::input::Input;
use super::notes;
use super::output::{self, BAD, GOOD};
use super::settings::AnalysisArgs;
use super::status::{Error, Result, Status};
use super::watchdog::Watchdog;

const EXAMPLES: &str = "\
Examples:
  tearless compare loop.while --claim 'x >= 0 && x % 2 == 0'
  tearless compare loop.while --claim '(and (>= x 0) (= (mod x 2) 0))' --operator paper

The exit status is 0 if the claim is equivalent to the precondition, and 1 if it is not.";

/// Compare a claimed precondition with the one that the analysis finds
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A condition on the globals, in SMT-LIB or as in the while-language
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    claim: String,
    #[command(flatten)]
    analysis: AnalysisArgs,
    /// How to print the result
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
}

/// The values of `--format`.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Args {
    /// Reads the claim first, so that a slip in it costs no analysis.
    pub fn execute(self) -> Result<Status> {
        let watchdog = Watchdog::start(self.analysis.timeout());
        let loaded = self.input.load()?.supported()?;
        notes::remark_on(&loaded.notes);
        let program = loaded.flow()?;
        let claim = read_claim(&self.claim, &program)?;
        let comparison = self.analysis.with_solver(watchdog, |solver| {
            let analysis = analyze(&program, &self.analysis.strategy(), solver)?;
            let analysis = loaded.restate(&program, &analysis, solver)?;
            let domain = Formula::all(loaded.inputs.iter().map(|inputs| inputs.domain(&program)));
            Comparison::new(&claim, &domain, &program, &analysis, solver)
        })?;
        match self.format {
            Format::Text => output::print(&comparison)?,
            Format::Json => output::print(
                serde_json::to_string_pretty(&comparison).map_err(Error::failure)? + "\n",
            )?,
        }
        Ok(if comparison.relation == Relation::Equivalent {
            Status::Success
        } else {
            Status::Negative
        })
    }
}

/// Reads a claim about the globals of `program`, under the names that its reports use.
fn read_claim(text: &str, program: &FlowProgram) -> Result<Claim> {
    let names = Names::of(program);
    let plain: HashMap<_, _> = program.globals().map(|x| (program.name(x), x)).collect();
    let symbols: HashMap<_, _> = program.globals().map(|x| (names.smtlib(x), x)).collect();
    let variable = |syntax, name: &str| {
        symbols
            .get(name)
            .filter(|_| syntax == Syntax::SmtLib)
            .or(plain.get(name))
            .copied()
    };
    Ok(Claim::parse(text, variable).map_err(|error| error.in_file("--claim"))?)
}

/// What the claim is, next to the precondition.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Relation {
    Equivalent,
    /// It admits only some of the precondition's states, so it is sound.
    Stronger,
    /// It admits all of them and more.
    Weaker,
    Incomparable,
}

/// The result, as it is printed.
#[derive(Serialize)]
struct Comparison {
    version: u32,
    relation: Relation,
    precondition: Condition,
    /// A state that only the claim admits.
    only_claim: Option<Values>,
    /// A state that only the precondition admits.
    only_precondition: Option<Values>,
    /// A state that the claim admits, and from which some run is infinite.
    refuted_by: Option<Values>,
}

impl Comparison {
    /// Asks for a state of each kind, within `domain`.
    fn new(
        claim: &Claim,
        domain: &Formula,
        program: &FlowProgram,
        analysis: &Analysis,
        solver: &mut Solver,
    ) -> smt::Result<Comparison> {
        let mut state = |formula: Formula| -> smt::Result<Option<Values>> {
            let model = solver.model(&(formula & domain.clone()))?;
            Ok(model.map(|model| {
                program
                    .globals()
                    .map(|x| {
                        (
                            program.name(x).into(),
                            model.get(Symbol::Current(x)).to_string(),
                        )
                    })
                    .collect()
            }))
        };
        let only_claim = state(claim.holds() & !&analysis.precondition)?;
        let only_precondition = state(claim.fails() & analysis.precondition.clone())?;
        let refuted_by = state(claim.holds() & analysis.diverging.clone())?;
        let relation = match (&only_claim, &only_precondition) {
            (None, None) => Relation::Equivalent,
            (None, Some(_)) => Relation::Stronger,
            (Some(_), None) => Relation::Weaker,
            (Some(_), Some(_)) => Relation::Incomparable,
        };
        let precondition = Names::of(program).condition(&analysis.precondition);
        Ok(Comparison {
            version: 1,
            relation,
            precondition,
            only_claim,
            only_precondition,
            refuted_by,
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (style, relation) = match self.relation {
            Relation::Equivalent => (GOOD, "equivalent"),
            Relation::Stronger => (GOOD, "stronger (sound, but it admits fewer states)"),
            Relation::Weaker => (BAD, "weaker (it admits more states)"),
            Relation::Incomparable => (BAD, "incomparable"),
        };
        writeln!(
            out,
            "claim: {style}{relation}{style:#}\nprecondition: {}",
            self.precondition.text
        )?;
        for (label, state) in [
            ("only the claim admits", &self.only_claim),
            ("only the precondition admits", &self.only_precondition),
            ("refuted, since a run is infinite from", &self.refuted_by),
        ] {
            if let Some(state) = state {
                writeln!(out, "{label}: {}", output::state(state))?;
            }
        }
        Ok(())
    }
}
