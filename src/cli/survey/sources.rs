//! The files of a survey, which may be listed in a `compile_commands.json`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::cli::files::{extension, read_text};
use crate::cli::output;
use crate::cli::status::{Error, Result};
use crate::input::c::{DataModel, Integers, Options};

/// A C file, and how to read it.
pub struct Source {
    pub path: PathBuf,
    pub options: Options,
}

/// One item of a compilation database.
#[derive(Deserialize)]
struct Compilation {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

/// The C files that `path` is or lists.
pub fn of(path: &Path) -> Result<Vec<Source>> {
    if extension(path) != "json" {
        let (path, options) = (path.to_owned(), Options::default());
        return Ok(vec![Source { path, options }]);
    }
    let compilations: Vec<Compilation> = serde_json::from_str(&read_text(path)?)
        .map_err(|cause| Error::in_file(path, format!("it is no compilation database: {cause}")))?;
    let mut sources = Vec::new();
    for Compilation {
        directory,
        file,
        arguments,
        command,
    } in compilations
    {
        let folder = path.parent().unwrap_or(path).join(directory);
        // `.C` is C++.
        if file
            .extension()
            .is_none_or(|suffix| suffix != "c" && suffix != "i")
        {
            output::remark(format_args!(
                "{}: left out, as it is not C",
                output::one_line(file.display())
            ));
            continue;
        }
        let Some(arguments) = arguments.or_else(|| shlex::split(&command?)) else {
            let cause = format!(
                "{} has no `arguments` and no well-formed `command`",
                file.display()
            );
            return Err(Error::in_file(path, cause));
        };
        sources.push(Source {
            options: options(&arguments, &folder),
            path: folder.join(file).components().collect(),
        });
    }
    Ok(sources)
}

/// The options that a compiler's arguments stand for. The command itself is never run.
fn options(arguments: &[String], folder: &Path) -> Options {
    let (mut options, mut arguments) = (Options::default(), arguments.iter());
    while let Some(argument) = arguments.next() {
        let with_value = [
            "-I",
            "-isystem",
            "-iquote",
            "-idirafter",
            "-D",
            "-U",
            "-include",
        ]
        .into_iter()
        .find_map(|flag| {
            let attached = argument.strip_prefix(flag)?;
            Some((
                flag,
                if attached.is_empty() {
                    arguments.next()?
                } else {
                    attached
                },
            ))
        });
        options = match (with_value, argument.as_str()) {
            (Some(("-D", definition)), _) => options.define(definition),
            (Some(("-U", name)), _) => options.undefine(name),
            (Some(("-include", header)), _) if folder.join(header).exists() => {
                options.read_first(folder.join(header))
            }
            (Some(("-include", header)), _) => options.read_first(header),
            (Some((_, headers)), _) => options.include(folder.join(headers)),
            (_, "-m32") => options.data_model(DataModel::Ilp32),
            (_, "-fwrapv") => options.integers(Integers::Wrapping),
            _ => options,
        };
    }
    options
}
