//! Reads what a task is and expects: from an SV-COMP task definition, or from a program's comment.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::{Yaml, YamlLoader};

use super::record::Outcome;
use crate::cli::input::{DataModel, Language, read_text};
use crate::cli::{Error, Result};

/// A task definition has a few dozen YAML events. The limit also bounds the loader's recursion.
const MAX_YAML_EVENTS: usize = 10_000;

/// The file and the options of a task.
pub struct Definition {
    pub program: PathBuf,
    pub expected: Option<Outcome>,
    pub data_model: Option<DataModel>,
    /// Whether the task asks about termination.
    pub relevant: bool,
}

/// The task of a bare program. If it cannot be read, its analysis will say why.
pub fn of_program(path: &Path) -> Result<Definition> {
    let text = read_text(path).unwrap_or_default();
    let comment = text.lines().zip(1..).find_map(|(line, number)| {
        let comment = line.trim_start().strip_prefix("//")?;
        Some((comment.trim_start().strip_prefix("expect:")?.trim(), number))
    });
    let expected = match comment {
        None | Some(("unknown", _)) => None,
        Some(("terminates", _)) => Some(Outcome::Terminates),
        Some(("nonterminating", _)) => Some(Outcome::Nonterminating),
        Some((other, line)) => {
            let cause = format!(
                "line {line} expects `{other}`; write terminates, nonterminating or unknown"
            );
            return Err(Error::in_file(path, cause));
        }
    };
    Ok(Definition {
        program: path.to_owned(),
        expected,
        data_model: None,
        relevant: true,
    })
}

/// The task that a `.yml` file defines, or none if it is YAML of another kind.
pub fn of_yaml(path: &Path) -> Result<Option<Definition>> {
    let fault = |cause: String| Error::in_file(path, cause);
    let text = read_text(path)?;
    if !text.contains("input_files") {
        return Ok(None);
    }
    let document = load(&text).map_err(fault)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let property = items(&document["properties"]).iter().find(|property| {
        property["property_file"]
            .as_str()
            .is_some_and(|file| is_termination(&folder.join(file)))
    });
    let program = match items(&document["input_files"]) {
        [Yaml::String(file)] => folder.join(file),
        _ if property.is_none() => return Ok(None),
        _ => return Err(fault("`input_files` must name exactly one file".to_owned())),
    };
    let Some(property) = property else {
        return Ok(Some(Definition {
            program,
            expected: None,
            data_model: None,
            relevant: false,
        }));
    };
    if !program.is_file() {
        return Err(fault(format!(
            "its input file {} does not exist",
            program.display()
        )));
    }
    let expected = verdict(&property["expected_verdict"]).map_err(fault)?;
    let data_model = data_model(&document["options"]["data_model"]).map_err(fault)?;
    let data_model = data_model.filter(|_| Language::of(&program) == Some(Language::C));
    Ok(Some(Definition {
        program,
        expected,
        data_model,
        relevant: true,
    }))
}

/// The first document of `text`. Aliases are refused, since a few can fill any memory.
fn load(text: &str) -> std::result::Result<Yaml, String> {
    let invalid = |error| format!("this is not valid YAML: {error}");
    let mut parser = Parser::new_from_str(text);
    for _ in 0..MAX_YAML_EVENTS {
        match parser.next_token().map_err(invalid)? {
            (Event::Alias(_), place) => {
                return Err(format!("line {}: aliases are not supported", place.line()));
            }
            (Event::StreamEnd, _) => {
                let documents = YamlLoader::load_from_str(text).map_err(invalid)?;
                return Ok(documents.into_iter().next().unwrap_or(Yaml::Null));
            }
            _ => {}
        }
    }
    Err(format!(
        "it has more than {MAX_YAML_EVENTS} parts, too many for a task definition"
    ))
}

/// The items of a list. Anything else counts as a list of one.
fn items(value: &Yaml) -> &[Yaml] {
    value
        .as_vec()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Whether a property file asks for termination: by its usual name, or by its formula.
fn is_termination(path: &Path) -> bool {
    path.ends_with("termination.prp") || read_text(path).is_ok_and(|text| text.contains("F end"))
}

/// The value of `expected_verdict`.
fn verdict(value: &Yaml) -> std::result::Result<Option<Outcome>, String> {
    match value
        .as_bool()
        .or_else(|| value.as_str()?.to_lowercase().parse().ok())
    {
        Some(true) => Ok(Some(Outcome::Terminates)),
        Some(false) => Ok(Some(Outcome::Nonterminating)),
        None if value.is_badvalue() => Ok(None),
        None => Err("`expected_verdict` must be true or false".to_owned()),
    }
}

/// The value of `data_model`.
fn data_model(value: &Yaml) -> std::result::Result<Option<DataModel>, String> {
    let parse = |name| {
        DataModel::from_str(name, true).map_err(|_| "`data_model` must be ILP32 or LP64".to_owned())
    };
    (!value.is_badvalue())
        .then(|| parse(value.as_str().unwrap_or_default()))
        .transpose()
}
