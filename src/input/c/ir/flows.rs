//! Which variables get their values from which others, whatever the order of the statements.

use std::collections::HashSet;

use itertools::Itertools;

use super::{Code, Op, RoutineId, Term, Var, walk};

/// A pair for each variable that is read to compute another, in order.
pub struct Flows(Vec<(Var, Var)>);

impl Flows {
    /// The flows of assignments, arguments and results.
    pub fn of(code: &Code) -> Self {
        let mut returned = vec![Vec::new(); code.routines.len()];
        for (routine, values) in code.routines.iter().zip(&mut returned) {
            walk(&routine.body, &mut |statement| {
                if let Op::Return(Some(value)) = &statement.op {
                    values.push(value);
                }
            });
        }
        let mut pairs = Vec::new();
        let mut add =
            |value: &Term, target: Var| value.visit(&mut |read| pairs.push((read, target)));
        code.walk(&mut |statement| match &statement.op {
            Op::Assign(target, value) | Op::Havoc(target, _, value) => add(value, *target),
            Op::Call(result, RoutineId(callee), arguments) => {
                for (argument, parameter) in
                    arguments.iter().zip(&code.routines[*callee].parameters)
                {
                    add(argument, *parameter);
                }
                for (value, result) in itertools::iproduct!(&returned[*callee], result) {
                    add(value, *result);
                }
            }
            _ => {}
        });
        pairs.sort_unstable();
        Flows(pairs)
    }

    /// `sources`, and all that they flow into.
    pub fn from(&self, mut sources: Vec<Var>) -> HashSet<Var> {
        let mut found = HashSet::new();
        while let Some(source) = sources.pop() {
            if found.insert(source) {
                let rest = &self.0[self.0.partition_point(|(read, _)| *read < source)..];
                let own = rest.iter().take_while(|(read, _)| *read == source);
                sources.extend(own.map(|(_, target)| target));
            }
        }
        found
    }

    /// `sinks`, and all that flows into them.
    pub fn toward(self, sinks: Vec<Var>) -> HashSet<Var> {
        let reversed = self.0.into_iter().map(|(from, to)| (to, from));
        Flows(reversed.sorted_unstable().collect()).from(sinks)
    }
}
