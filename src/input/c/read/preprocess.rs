//! Runs the system's C preprocessor.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{self, Path};
use std::process::{Command, Stdio};

use crate::input::c::error::Error;
use crate::input::c::options::{DataModel, Options};
use crate::input::lang::{Line, SourceError};

/// The size of the largest preprocessed text, in MiB.
const MAX_EXPANDED_MIB: u64 = 16;

/// Runs its arguments with 1 GiB of memory and 10 s of processor time, since macros can explode.
const CONFINED: &str = r#"ulimit -v 1048576 2>/dev/null; ulimit -t 10 2>/dev/null; exec "$@""#;

/// What a shell exits with when it cannot find or start a command.
const NOT_STARTED: [i32; 2] = [126, 127];

/// Expands `source`. Line markers in the result refer to the lines of `source` as `<stdin>`.
pub fn preprocess(source: &str, path: Option<&Path>, options: &Options) -> Result<String, Error> {
    let text = without_line_markers(source);
    let extension = path.and_then(Path::extension);
    if extension.is_some_and(|extension| extension.eq_ignore_ascii_case("i")) {
        return Ok(text);
    }
    let mut command = compiler(path, options)?;
    let stand_ins = (options.data_model == DataModel::Ilp32)
        .then(tempfile::tempdir)
        .transpose()?;
    if let Some(folder) = &stand_ins {
        target_32_bits(&mut command, folder.path())?;
    }
    run(&mut command, &text)?.map_err(|error| error.quoting(source).into())
}

/// Blanks `# 12 "file"` and `#line`, so that lines are those which the user's editor shows.
fn without_line_markers(source: &str) -> String {
    let is_marker = |line: &str| {
        let Some(rest) = line.trim_start().strip_prefix('#') else {
            return false;
        };
        let rest = rest.trim_start();
        let number = rest.strip_prefix("line").unwrap_or(rest).trim_start();
        number.starts_with(|c: char| c.is_ascii_digit()) && !line.contains("*/")
    };
    source
        .lines()
        .flat_map(|line| [if is_marker(line) { "" } else { line }, "\n"])
        .collect()
}

/// The command that preprocesses standard input as if it were the file at `path`.
fn compiler(path: Option<&Path>, options: &Options) -> io::Result<Command> {
    let mut command = Command::new("sh");
    command.args([
        "-c",
        CONFINED,
        "sh",
        "cc",
        "-E",
        "-x",
        "c",
        "-std=gnu17",
        "-fsigned-char",
        "-w",
    ]);
    command
        .args(["-U_FORTIFY_SOURCE", "-D__NO_CTYPE", "-"])
        .env("LC_ALL", "C");
    for folder in &options.include_folders {
        command.arg("-I").arg(path::absolute(folder)?);
    }
    for header in &options.first_headers {
        let found = header
            .exists()
            .then(|| path::absolute(header))
            .transpose()?;
        // The attached form keeps a name from being taken for a flag or a file of arguments.
        let mut argument = std::ffi::OsString::from("--include=");
        argument.push(found.as_ref().unwrap_or(header));
        command.arg(argument);
    }
    command.args(&options.macros);
    if let Some(folder) = path.and_then(Path::parent).filter(|folder| folder.is_dir()) {
        command.current_dir(folder);
    }
    Ok(command)
}

/// Asks for ILP32. The x86-64 headers of glibc serve both models, but for one list of stubs.
fn target_32_bits(command: &mut Command, stand_ins: &Path) -> io::Result<()> {
    fs::create_dir(stand_ins.join("gnu"))?;
    File::create(stand_ins.join("gnu/stubs-32.h"))?;
    command.args([
        "-m32",
        "-idirafter",
        "/usr/include/x86_64-linux-gnu",
        "-idirafter",
    ]);
    command.arg(stand_ins);
    Ok(())
}

/// Feeds `text` to `command`. Files stand in for two of the pipes, so that none can fill up.
fn run(command: &mut Command, text: &str) -> io::Result<Result<String, SourceError>> {
    let (mut input, mut messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
    input.write_all(text.as_bytes())?;
    input.rewind()?;
    let mut child = command
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(messages.try_clone()?)
        .spawn()?;
    let output = child.stdout.take().map(read_bounded);
    let status = child.wait()?;
    let output = output.transpose()?.unwrap_or_default();
    if output.len() as u64 > MAX_EXPANDED_MIB << 20 {
        let cause = format!("the preprocessed input passes the limit of {MAX_EXPANDED_MIB} MiB");
        return Ok(Err(SourceError::new(cause)));
    }
    if status
        .code()
        .is_some_and(|code| NOT_STARTED.contains(&code))
    {
        return Err(io::Error::new(
            io::ErrorKind::NotFound,
            "`cc` was not found",
        ));
    }
    messages.rewind()?;
    Ok(if status.success() {
        Ok(output)
    } else {
        Err(complaint(&read_bounded(messages)?))
    })
}

/// Reads up to one byte past the limit. Closing the pipe then stops the writer.
fn read_bounded(from: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    from.take((MAX_EXPANDED_MIB << 20) + 1)
        .read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The preprocessor's first error, at the user's line that led to it.
fn complaint(messages: &str) -> SourceError {
    let Some((place, cause)) = messages.lines().find_map(|line| line.split_once("error: ")) else {
        return SourceError::new("preprocessing passes the limit of 1 GiB or of 10 s");
    };
    let cause = match place.split_once(": ") {
        Some((header, _)) if !header.starts_with("<stdin>") => format!("{header}: {cause}"),
        _ => cause.to_owned(),
    };
    let after_name = messages.split_once("<stdin>:").map_or("", |(_, rest)| rest);
    match after_name
        .split([':', ','])
        .next()
        .and_then(|digits| digits.parse().ok())
    {
        Some(line) => SourceError::on_line(Line(line), cause),
        None => SourceError::new(cause),
    }
}
