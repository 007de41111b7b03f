//! YAML as BenchExec reads it: with aliases and merge keys, and the last of two equal keys.

use std::collections::HashMap;
use std::rc::Rc;

use yaml_rust2::parser::{Event, Parser};

/// A task definition has a few dozen events. The limit also bounds the recursion.
const MAX_EVENTS: usize = 10_000;

/// A node. An alias shares the one that it names, so none can fill the memory.
#[derive(Clone)]
pub enum Yaml {
    Text(Rc<str>),
    List(Rc<[Yaml]>),
    Map(Rc<HashMap<Rc<str>, Yaml>>),
}

impl Yaml {
    /// The first document of `text`.
    pub fn load(text: &str) -> Result<Option<Yaml>, String> {
        Loader {
            parser: Parser::new_from_str(text),
            anchors: HashMap::new(),
            events: 0,
        }
        .node()
    }

    /// The value of a key, unless it is missing or null.
    pub fn get(&self, key: &str) -> Option<&Yaml> {
        let Yaml::Map(map) = self else { return None };
        map.get(key)
            .filter(|value| !matches!(value.text(), Some("" | "~" | "null" | "Null" | "NULL")))
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Yaml::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a list. Anything else counts as a list of one.
    pub fn items(&self) -> &[Yaml] {
        match self {
            Yaml::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }
}

struct Loader<'a> {
    parser: Parser<std::str::Chars<'a>>,
    anchors: HashMap<usize, Yaml>,
    events: usize,
}

impl Loader<'_> {
    /// The next node, or none at the end of what holds it.
    fn node(&mut self) -> Result<Option<Yaml>, String> {
        self.events += 1;
        if self.events > MAX_EVENTS {
            return Err(format!(
                "it has more than {MAX_EVENTS} parts, too many for a task definition"
            ));
        }
        let (event, place) = self
            .parser
            .next_token()
            .map_err(|error| format!("this is not valid YAML: {error}"))?;
        let (node, anchor) = match event {
            Event::StreamStart | Event::DocumentStart => return self.node(),
            Event::Alias(anchor) => {
                let node = self.anchors.get(&anchor).cloned();
                return node.map(Some).ok_or_else(|| {
                    format!("line {}: this alias is inside its own anchor", place.line())
                });
            }
            Event::Scalar(text, _, anchor, _) => (Yaml::Text(text.into()), anchor),
            Event::SequenceStart(anchor, _) => (Yaml::List(self.nodes()?.into()), anchor),
            Event::MappingStart(anchor, _) => (mapping(&self.nodes()?), anchor),
            _ => return Ok(None),
        };
        self.anchors.insert(anchor, node.clone());
        Ok(Some(node))
    }

    fn nodes(&mut self) -> Result<Vec<Yaml>, String> {
        std::iter::from_fn(|| self.node().transpose()).collect()
    }
}

/// The map of alternating keys and values. The maps under `<<` supply the keys that it lacks.
fn mapping(nodes: &[Yaml]) -> Yaml {
    let entry = |[key, value]: &[Yaml; 2]| Some((Rc::from(key.text()?), value.clone()));
    let mut map: HashMap<Rc<str>, Yaml> = nodes.as_chunks().0.iter().filter_map(entry).collect();
    for merged in map.remove("<<").iter().flat_map(Yaml::items) {
        let Yaml::Map(merged) = merged else { continue };
        for (key, value) in merged.iter() {
            map.entry(key.clone()).or_insert_with(|| value.clone());
        }
    }
    Yaml::Map(map.into())
}
