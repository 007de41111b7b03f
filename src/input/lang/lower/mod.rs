//! From the syntax tree to labelled flow graphs.

mod calls;
mod encode;
mod nonlinear;
mod statements;

use std::collections::BTreeMap;

pub(crate) use nonlinear::product as product_facts;

use super::{Name, Program, SourceError, check};
use crate::arithmetic::logic::Variable;
use crate::engine::program::{FlowProgram, ProcedureId};

/// The flow graphs of a program. Fails where [`check`] does.
pub fn lower(program: &Program) -> Result<FlowProgram, SourceError> {
    check(program)?;
    let mut whole = Whole::default();
    for name in program.globals() {
        let variable = whole.new_variable(name.to_string());
        whole.globals.insert(name, variable);
    }
    let global_count = whole.names.len();
    let numbered = program.procedures.iter().enumerate();
    whole.procedures = numbered
        .map(|(index, procedure)| (procedure.name.clone(), ProcedureId(index + 1)))
        .collect();
    let mut procedures = vec![statements::lower_procedure(&mut whole, None, &program.main)];
    for procedure in &program.procedures {
        procedures.push(statements::lower_procedure(
            &mut whole,
            Some(procedure),
            &procedure.body,
        ));
    }
    Ok(FlowProgram::new(whole.names, global_count, procedures))
}

/// What the procedures share while they are lowered.
#[derive(Default)]
struct Whole {
    names: Vec<String>,
    globals: BTreeMap<Name, Variable>,
    procedures: BTreeMap<Name, ProcedureId>,
}

impl Whole {
    fn new_variable(&mut self, name: String) -> Variable {
        self.names.push(name);
        Variable::new(self.names.len() - 1)
    }
}
