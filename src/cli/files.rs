//! Finding and reading the user's files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::input::lang::{self, MAX_SOURCE_BYTES};

use super::status::{Error, Result};

/// The extension of `path` in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The text of a file no larger than a program, however it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    read_within(path, MAX_SOURCE_BYTES)
}

/// The text of a file of at most `limit` bytes.
pub fn read_within(path: &Path, limit: usize) -> Result<String> {
    decode(
        File::open(path).map_err(|cause| unreadable(path, &cause))?,
        path,
        limit,
    )
}

/// Reads no further than one byte past the `limit`, so an endless input is refused too.
pub fn decode(from: impl Read, name: &Path, limit: usize) -> Result<String> {
    let mut bytes = Vec::new();
    let read = from.take(limit as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|cause| unreadable(name, &cause))?;
    Ok(lang::decode_within(&bytes, limit).map_err(|error| error.in_file(name.display()))?)
}

/// The error for a file that cannot be read.
pub fn unreadable(path: &Path, cause: &io::Error) -> Error {
    Error::in_file(path, format!("cannot read it: {cause}"))
}

/// The file of that very name in `folder`, or else those that match it as a pattern, if it is one.
pub fn matches(folder: &Path, pattern: &str) -> Option<Vec<PathBuf>> {
    if folder.join(pattern).exists() {
        return Some(vec![folder.join(pattern)]);
    }
    let pattern = Path::new(&glob::Pattern::escape(folder.to_str()?)).join(pattern);
    Some(glob::glob(pattern.to_str()?).ok()?.flatten().collect())
}
