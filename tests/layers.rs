//! Each folder of `src` uses only those above it in `docs/architecture.md`.

use std::fs::read_to_string;
use std::path::Path;

#[test]
fn no_folder_uses_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = read_to_string(root.join("docs/architecture.md")).unwrap();
    let folders = page
        .lines()
        .filter_map(|row| Some(row.strip_prefix("| `")?.split_once('`')?.0));
    let folders: Vec<_> = folders.collect();
    for path in glob::glob(&format!(
        "{}/src/*/**/*.rs",
        glob::Pattern::escape(root.to_str().unwrap())
    ))
    .unwrap()
    {
        let path = path.unwrap();
        let is_home = |folder: &&str| path.starts_with(root.join("src").join(folder));
        let home = folders
            .iter()
            .position(is_home)
            .expect("each folder has a row");
        let source = read_to_string(&path).unwrap();
        // Unit tests may build their cases from a later folder.
        let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for later in &folders[home + 1..] {
            let mut lines = code.lines().filter(|line| !line.trim().starts_with("//"));
            let uses = lines.any(|line| line.contains(&format!("crate::{later}::")));
            assert!(
                !uses || path.ends_with("tests.rs"),
                "{} uses {later}",
                path.display()
            );
        }
    }
}
