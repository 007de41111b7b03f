//! A report on C, in the terms of the source.

use super::{Place, Report};
use crate::additions::analysis::Verdict;
use crate::input::c::SourceMap;

/// The cause of an unproved loop whose translation is exact.
const NO_MEASURE: &str = "no measure was found that falls in each round";

impl Report {
    /// Gives each place its file, line and function, and each unproved loop its causes.
    pub(crate) fn locate(&mut self, map: &SourceMap) {
        if self.loops.is_empty() && self.witness.is_none() && self.working_on.is_none() {
            return;
        }
        let locator = map.locator();
        let locate = |place: &mut Place| {
            let (origin, causes) = locator(place.point);
            place.file = Some(origin.file.display().to_string());
            (place.line, place.function) = (origin.line, origin.function);
            causes
        };
        let diverging = self.witness.as_mut().map(|witness| &mut witness.place);
        let diverges_at = diverging.as_ref().map(|place| place.point);
        diverging
            .into_iter()
            .chain(&mut self.working_on)
            .for_each(|place| _ = locate(place));
        for report in &mut self.loops {
            let causes = locate(&mut report.place);
            if self.verdict != Verdict::Terminates && report.condition.text != "true" {
                let is_open =
                    report.condition.text == "false" && diverges_at != Some(report.place.point);
                report.causes = if causes.is_empty() && is_open {
                    vec![NO_MEASURE.into()]
                } else {
                    causes
                };
            }
        }
    }
}
