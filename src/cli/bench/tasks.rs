//! Finds the tasks in `.set` files and folders, and names them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::definition::{self, Definition};
use super::record::Outcome;
use crate::cli::input::{DataModel, Language, extension, read_text, unreadable};
use crate::cli::output::{self, one_line};
use crate::cli::{Error, Result};

/// The set of the tasks that are given one by one.
const LOOSE: &str = "files";

/// A program to analyse.
pub struct Task {
    pub set: String,
    /// Its path from its `.set` file or folder, so that it is the same wherever the run starts.
    pub name: String,
    pub program: PathBuf,
    pub expected: Option<Outcome>,
    pub data_model: Option<DataModel>,
}

/// The tasks that `paths` stand for, each once in its set.
pub fn collect(paths: &[PathBuf]) -> Result<Vec<Task>> {
    let mut tasks = Vec::new();
    let mut sets = HashSet::from([LOOSE.to_owned()]);
    for path in paths.iter().unique() {
        let real = path
            .canonicalize()
            .map_err(|cause| unreadable(path, &cause))?;
        let mut set_name = |short: Option<&std::ffi::OsStr>| {
            let short = one_line(short.unwrap_or_default().display());
            if sets.insert(short.clone()) {
                short
            } else {
                one_line(real.display())
            }
        };
        tasks.extend(if path.is_dir() {
            tasks_of(&set_name(real.file_name()), path, files_under(path)?)?
        } else if extension(path) == "set" {
            let folder = path.parent().unwrap_or(Path::new(""));
            tasks_of(
                &set_name(path.file_stem()),
                folder,
                files_listed(path, folder)?,
            )?
        } else {
            tasks_of(LOOSE, Path::new(""), vec![path.clone()])?
        });
    }
    if tasks.is_empty() {
        return Err(Error::bad_input(
            "no task was found: no .while, .c or .i file, and no .yml file with the termination property",
        ));
    }
    Ok(tasks)
}

/// The tasks among `files`. A program that a definition there names is no task of its own.
fn tasks_of(set: &str, folder: &Path, files: Vec<PathBuf>) -> Result<Vec<Task>> {
    let (yaml, programs): (Vec<_>, Vec<_>) =
        files.into_iter().unique().partition(|file| is_yaml(file));
    let mut definitions = Vec::new();
    for file in &yaml {
        definitions.extend(definition::of_yaml(file)?.map(|definition| (file, definition)));
    }
    let named: HashSet<_> = definitions
        .iter()
        .flat_map(|(_, definition)| definition.program.canonicalize())
        .collect();
    definitions.retain(|(_, definition)| definition.relevant);
    if definitions.len() < yaml.len() {
        let skipped = yaml.len() - definitions.len();
        output::remark(format_args!(
            "{set}: skipped {skipped} of {} .yml files: no termination property",
            yaml.len()
        ));
    }
    for file in programs
        .iter()
        .filter(|file| !file.canonicalize().is_ok_and(|file| named.contains(&file)))
    {
        definitions.push((file, definition::of_program(file)?));
    }
    let task = |(
        file,
        Definition {
            program,
            expected,
            data_model,
            ..
        },
    ): (&PathBuf, _)| Task {
        set: set.to_owned(),
        name: one_line(file.strip_prefix(folder).unwrap_or(file).display()),
        program,
        expected,
        data_model,
    };
    Ok(definitions.into_iter().map(task).collect())
}

/// Whether `path` is named as a task definition is.
fn is_yaml(path: &Path) -> bool {
    matches!(extension(path).as_str(), "yml" | "yaml")
}

/// The programs and definitions in `folder`, at any depth, but for hidden ones and linked folders.
fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map_ok(|entry| entry.path()).collect());
    let entries: Vec<PathBuf> = entries.map_err(|cause| unreadable(folder, &cause))?;
    let hidden = |path: &PathBuf| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let mut files = Vec::new();
    for path in entries.into_iter().filter(|path| !hidden(path)).sorted() {
        if path.is_dir() && !path.is_symlink() {
            files.extend(files_under(&path)?);
        } else if path.is_file() && (is_yaml(&path) || Language::of(&path).is_some()) {
            files.push(path);
        }
    }
    Ok(files)
}

/// The files that the lines of a `.set` file name, as paths or patterns from its `folder`.
fn files_listed(set: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for (line, number) in read_text(set)?.lines().map(str::trim).zip(1..) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let fault = |cause: &str| {
            Error::in_file(set, format!("line {number}: `{}` {cause}", one_line(line)))
        };
        let found = matches(folder, line).ok_or_else(|| fault("is not a valid pattern"))?;
        if found.is_empty() {
            return Err(fault("matches no file"));
        }
        for path in found {
            files.extend(if path.is_dir() {
                files_under(&path)?
            } else {
                vec![path]
            });
        }
    }
    Ok(files)
}

/// The file of that very name, or else those that match it as a pattern.
fn matches(folder: &Path, pattern: &str) -> Option<Vec<PathBuf>> {
    if folder.join(pattern).exists() {
        return Some(vec![folder.join(pattern)]);
    }
    let pattern = Path::new(&glob::Pattern::escape(folder.to_str()?)).join(pattern);
    Some(glob::glob(pattern.to_str()?).ok()?.flatten().collect())
}
