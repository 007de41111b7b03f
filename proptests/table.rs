//! Keeps `spec/lemmas.md` in step with the properties and with the code.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use itertools::Itertools;

/// A file, by its path from the folder of the table.
fn read(path: &str) -> String {
    let spec = Path::new(env!("CARGO_MANIFEST_DIR")).join("spec");
    std::fs::read_to_string(spec.join(path)).expect(path)
}

/// The cells of each row: statement, place, implementing item, property and oracle.
fn rows() -> Vec<[String; 5]> {
    let table = read("lemmas.md");
    let lines = table.lines().filter(|line| line.starts_with("| "));
    let cells = |line: &str| {
        let cells = line.trim_matches('|').split(" | ").map(str::trim);
        let filled = cells
            .filter(|cell| !cell.is_empty())
            .map_into()
            .collect_array();
        filled.unwrap_or_else(|| panic!("this row does not have five cells: {line}"))
    };
    lines
        .map(cells)
        .filter(|row: &[String; 5]| row[0] != "Statement")
        .collect()
}

/// The name of each test in this executable, but for those in this file.
fn properties() -> BTreeSet<String> {
    let mut this = Command::new(std::env::current_exe().unwrap());
    let listing = String::from_utf8(this.arg("--list").output().unwrap().stdout).unwrap();
    let tests = listing
        .lines()
        .filter_map(|line| line.strip_suffix(": test"));
    let properties = tests.filter(|name| !name.starts_with("table::"));
    properties.map(String::from).collect()
}

#[test]
fn rows_and_properties_correspond_one_to_one() {
    let named = rows().into_iter().map(|row| row[3].replace('`', ""));
    let repeated = named.clone().duplicates().collect_vec();
    assert!(repeated.is_empty(), "in several rows: {repeated:?}");
    let (named, properties) = (named.collect::<BTreeSet<_>>(), properties());
    let missing = named.difference(&properties).collect_vec();
    assert!(missing.is_empty(), "rows with no property: {missing:?}");
    let unlisted = properties.difference(&named).collect_vec();
    assert!(unlisted.is_empty(), "properties with no row: {unlisted:?}");
}

#[test]
fn each_row_links_to_an_item_that_its_file_defines() {
    for link in rows().iter().flat_map(|row| row[2].split(", ")) {
        let inside = link.strip_prefix("[`").and_then(|s| s.strip_suffix(')'));
        let parts = inside.and_then(|inside| inside.split_once("`]("));
        let (item, file) = parts.unwrap_or_else(|| panic!("not [`item`](file): {link}"));
        let source = read(file);
        let words = source.split(|c: char| !c.is_alphanumeric() && c != '_');
        let defined = words.tuple_windows().any(|(keyword, name)| {
            ["fn", "struct", "enum", "trait"].contains(&keyword) && name == item
        });
        assert!(defined, "{file} does not define {item}");
    }
}
