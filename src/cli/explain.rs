//! `tearless explain`

use std::io::Write;
use std::path::PathBuf;

use tearless::analysis::{Verdict, analyze};
use tearless::c::NoteKind;
use tearless::explain::Explanation;
use tearless::lang;

use super::analyze::AnalysisArgs;
use super::input::{Input, extension};
use super::{Result, Status, output, translate};

const EXAMPLES: &str = "\
Examples:
  tearless explain loop.while --operator paper
  tearless explain prog.c --output prog.html

The exit status is that of `analyze`.";

/// Show how the analysis reaches its result, step by step
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    analysis: AnalysisArgs,
    /// The form of the explanation [default: html for an --output in .html, otherwise text]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
}

/// The values of `--format`.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    /// One page with the source and drawn graphs, which needs nothing else
    Html,
}

impl Args {
    /// Explains the program. The file is written only once there is something to put in it.
    pub fn execute(self) -> Result<Status> {
        if let Some(path) = self
            .output
            .as_ref()
            .filter(|path| !self.force && path.exists())
        {
            return Err(output::exists(path));
        }
        let (loaded, title) = (self.input.load()?, output::one_line(self.input.name()));
        if let Some(note) = loaded
            .notes
            .iter()
            .find(|note| note.kind == NoteKind::Unsupported)
        {
            let reason = translate::describe(note);
            output::remark(format_args!(
                "{title}: unknown, with no derivation to show: {reason}"
            ));
            return Ok(Status::Negative);
        }
        let program = lang::lower(&loaded.program)?;
        let notes: Vec<_> = loaded.notes.iter().map(translate::describe).collect();
        let (verdict, explanation) = self.analysis.with_solver(|solver| {
            let analysis = analyze(&program, &self.analysis.strategy(), solver)?;
            let explanation =
                Explanation::new(&title, &loaded.source, &program, &analysis, solver)?;
            Ok((analysis.verdict(), explanation.with_notes(&notes)))
        })?;
        self.write(&match self.format() {
            Format::Text => explanation.to_string(),
            Format::Html => explanation.html(),
        })?;
        Ok(if verdict == Verdict::Terminates {
            Status::Success
        } else {
            Status::Negative
        })
    }

    /// The format that was asked for, or that the file's name suggests.
    fn format(&self) -> Format {
        self.format
            .unwrap_or(match self.output.as_deref().map(extension).as_deref() {
                Some("html" | "htm") => Format::Html,
                _ => Format::Text,
            })
    }

    /// Writes to the file, or else to standard output.
    fn write(&self, text: &str) -> Result<()> {
        let Some(path) = &self.output else {
            return output::print(text);
        };
        let written = output::create(path, self.force)?.write_all(text.as_bytes());
        written.map_err(|cause| output::unwritable(path, &cause))
    }
}
