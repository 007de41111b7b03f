//! Compares a run with a saved one.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};
use std::path::Path;

use super::record::{FLOOR, Key, Record};
use super::runner::Job;
use super::store;
use crate::cli::status::{Error, Result};

/// The results of a saved run.
pub struct Baseline(HashMap<Key, Record>);

/// How a result differs from the saved one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    /// The saved run had a verdict that was not wrong, and this one does not have it.
    Lost,
    /// Only this run has a verdict that is not wrong.
    Gained,
    /// Another outcome or precondition, which is neither.
    Changed,
}

/// The differences between two runs.
pub struct Changes {
    list: Vec<(Change, String)>,
    compared: usize,
    only_here: usize,
    only_saved: usize,
}

impl Baseline {
    /// Reads a saved run. One that shares no job with this run could never show a loss.
    pub fn read(path: &Path, jobs: &[Job<'_>]) -> Result<Baseline> {
        let records = store::read(path)?
            .into_iter()
            .filter(|record| record.operator != FLOOR);
        let saved: HashMap<_, _> = records.map(|record| (record.key(), record)).collect();
        if !jobs.iter().any(|job| saved.contains_key(&job.key())) {
            return Err(Error::in_file(
                path,
                "it has no result for any set, task and operator of this run",
            ));
        }
        Ok(Baseline(saved))
    }

    /// What differs in `records`.
    pub fn compare(&self, records: &[Record]) -> Changes {
        let records: Vec<_> = records
            .iter()
            .filter(|record| record.operator != FLOOR)
            .collect();
        let pairs: Vec<_> = records
            .iter()
            .filter_map(|&new| Some((self.0.get(&new.key())?, new)))
            .collect();
        let mut list: Vec<_> = pairs
            .iter()
            .filter_map(|(old, new)| difference(old, new))
            .collect();
        list.sort();
        let compared = pairs.len();
        Changes {
            list,
            compared,
            only_here: records.len() - compared,
            only_saved: self.0.len() - compared,
        }
    }
}

/// How `new` differs from `old`, if it does.
fn difference(old: &Record, new: &Record) -> Option<(Change, String)> {
    let correct = |record: &Record| record.outcome.is_decided() && !record.is_wrong();
    let (change, before, after) = if old.outcome != new.outcome {
        let change = match (correct(old), correct(new)) {
            (true, _) => Change::Lost,
            (false, true) => Change::Gained,
            (false, false) => Change::Changed,
        };
        (change, old.outcome.to_string(), new.outcome.to_string())
    } else if old.precondition != new.precondition {
        (
            Change::Changed,
            format!("`{}`", old.precondition),
            format!("`{}`", new.precondition),
        )
    } else {
        return None;
    };
    Some((change, format!("{}: {before} → {after}", new.key())))
}

impl Changes {
    /// Whether a verdict was lost.
    pub fn any_lost(&self) -> bool {
        self.list.iter().any(|(change, _)| *change == Change::Lost)
    }
}

impl Display for Changes {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Changes {
            list,
            compared,
            only_here,
            only_saved,
        } = self;
        write!(
            out,
            "\nAgainst the baseline, {} of {compared} results differ",
            list.len()
        )?;
        if only_here + only_saved > 0 {
            write!(
                out,
                "; {only_here} more are only in this run and {only_saved} only in the baseline"
            )?;
        }
        writeln!(out, ".")?;
        list.iter().try_for_each(|(change, text)| match change {
            Change::Lost => writeln!(out, "- lost: {text}"),
            Change::Gained => writeln!(out, "- gained: {text}"),
            Change::Changed => writeln!(out, "- changed: {text}"),
        })
    }
}
