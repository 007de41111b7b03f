//! Reading a program, in either language, from a file or from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::input::c;
use crate::input::lang::{self, MAX_SOURCE_BYTES, Program};
use clap::ValueEnum;

use super::{Error, Result};

/// The program to work on.
#[derive(clap::Args)]
pub struct Input {
    /// A while-program, or C (.c, .i); `-` reads standard input
    file: PathBuf,
    /// The language of FILE [default: c for .c and .i, otherwise while]
    #[arg(long, ignore_case = true)]
    language: Option<Language>,
    #[command(flatten)]
    c: CFlags,
}

/// How to read C.
#[derive(clap::Args, Default, PartialEq)]
struct CFlags {
    /// Search this folder for headers
    #[arg(short = 'I', value_name = "FOLDER", help_heading = "C")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]", help_heading = "C")]
    define: Vec<String>,
    /// Start at this function, whose parameters become the inputs [default: main]
    #[arg(long, value_name = "FUNCTION", help_heading = "C")]
    entry: Option<String>,
    /// The width of long and of pointers [default: lp64]
    #[arg(long, value_name = "MODEL", ignore_case = true, help_heading = "C")]
    data_model: Option<DataModel>,
}

/// The source languages.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Language {
    While,
    C,
}

impl Language {
    /// The language that the extension of `path` stands for, if any.
    pub fn of(path: &Path) -> Option<Language> {
        match extension(path).as_str() {
            "while" => Some(Language::While),
            "c" | "i" => Some(Language::C),
            _ => None,
        }
    }
}

/// The values of `--data-model`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DataModel {
    Ilp32,
    Lp64,
}

/// A program that has been read.
pub struct Loaded {
    /// The decoded text of the file.
    pub source: String,
    /// Its lines are those of `source`.
    pub program: Program,
    /// Where a translation from C is not exact.
    pub notes: Vec<c::Note>,
}

impl Loaded {
    /// Why the program cannot be analysed or run, if it cannot.
    pub fn unsupported(&self) -> Option<String> {
        let note = self
            .notes
            .iter()
            .find(|note| note.kind == c::NoteKind::Unsupported);
        note.map(super::translate::describe)
    }

    /// The program, unless a part of it has no model.
    pub fn supported(self) -> Result<Loaded> {
        match self.unsupported() {
            Some(reason) => Err(Error::bad_input(reason)),
            None => Ok(self),
        }
    }
}

impl Input {
    /// Refuses outputs that would replace the input or each other, even under `--force`.
    pub fn check_outputs<'a>(&self, outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        let real = |path: &Path| {
            path.canonicalize()
                .or_else(|_| std::path::absolute(path))
                .ok()
        };
        let mut taken: Vec<PathBuf> = self.path().and_then(real).into_iter().collect();
        for path in outputs {
            if path == Path::new("-") {
                return Err(Error::bad_input(
                    "`-` is not an output file; give a file name",
                ));
            }
            if real(path).is_some_and(|path| taken.contains(&path)) {
                return Err(Error::in_file(
                    path,
                    "it is also the input, or another output",
                ));
            }
            taken.extend(real(path));
        }
        Ok(())
    }

    /// What messages call the input.
    pub fn name(&self) -> String {
        self.path()
            .map_or("<stdin>".to_owned(), |path| path.display().to_string())
    }

    /// Reads the program.
    pub fn load(&self) -> Result<Loaded> {
        self.load_with(c::Options::default())
    }

    /// Reads the program. The flags for C add to `options`.
    pub fn load_with(&self, options: c::Options) -> Result<Loaded> {
        let language = self.language()?;
        let source = match self.path() {
            Some(path) => read_text(path)?,
            None => decode(io::stdin(), Path::new(&self.name()))?,
        };
        // Nothing at all is more likely a failed export than a program that ends at once.
        if source.trim().is_empty() {
            return Err(Error::bad_input(format!("{}: it is empty", self.name())));
        }
        let read = match language {
            Language::While => lang::parse_with_warning(&source).map(|(program, warning)| {
                if let Some(warning) = warning {
                    super::output::remark(format_args!(
                        "warning: {}",
                        warning.in_file(self.name())
                    ));
                }
                (program, Vec::new())
            }),
            Language::C => match c::translate(&source, self.path(), &self.c.add_to(options)) {
                Ok(translation) => Ok((translation.program, translation.notes)),
                Err(c::Error::Source(error)) => Err(error),
                Err(error) => return Err(Error::bad_input(error)),
            },
        };
        let (program, notes) = read.map_err(|error| error.in_file(self.name()))?;
        Ok(Loaded {
            source,
            program,
            notes,
        })
    }

    /// The file, unless the input is standard input.
    fn path(&self) -> Option<&Path> {
        (self.file != Path::new("-")).then_some(&self.file)
    }

    /// The language, which must suit the flags.
    fn language(&self) -> Result<Language> {
        match self.language.or(Language::of(&self.file)) {
            None if matches!(extension(&self.file).as_str(), "set" | "yml" | "yaml") => {
                Err(Error::in_file(
                    &self.file,
                    "this defines tasks and is no program; give it to `tearless bench`",
                ))
            }
            Some(Language::C) => Ok(Language::C),
            _ if self.c == CFlags::default() => Ok(Language::While),
            _ => Err(Error::bad_input(format!(
                "-I, -D, --entry and --data-model are for C; add `--language c` if {} is C",
                self.name()
            ))),
        }
    }
}

impl CFlags {
    /// `options` with these flags set.
    fn add_to(&self, options: c::Options) -> c::Options {
        let options = self.include.iter().fold(options, c::Options::include);
        let options = self.define.iter().fold(options, c::Options::define);
        let options = self.entry.iter().fold(options, c::Options::entry);
        match self.data_model {
            Some(DataModel::Ilp32) => options.data_model(c::DataModel::Ilp32),
            Some(DataModel::Lp64) => options.data_model(c::DataModel::Lp64),
            None => options,
        }
    }
}

/// The extension of `path` in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The text of a file, however it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    decode(
        File::open(path).map_err(|cause| unreadable(path, &cause))?,
        path,
    )
}

/// Reads no further than one byte past the size limit, so an endless input is refused too.
fn decode(from: impl Read, name: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = from
        .take(MAX_SOURCE_BYTES as u64 + 1)
        .read_to_end(&mut bytes);
    read.map_err(|cause| unreadable(name, &cause))?;
    Ok(lang::decode(&bytes).map_err(|error| error.in_file(name.display()))?)
}

/// The error for a file that cannot be read.
pub fn unreadable(path: &Path, cause: &io::Error) -> Error {
    Error::in_file(path, format!("cannot read it: {cause}"))
}
