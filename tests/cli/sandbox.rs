//! A scratch folder to run the command in, and assertions on what it prints.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// The command under test.
pub const TEARLESS: &str = env!("CARGO_BIN_EXE_tearless");

/// Terminates from every state.
pub const COUNTDOWN: &str = "while (x > 0) {\n  x := x - 1;\n}\n";

/// Terminates exactly if `x >= 0`.
pub const TO_ZERO: &str = "while (x != 0) {\n  x := x - 1;\n}\n";

/// A folder that is removed at the end of the test.
pub struct Sandbox(TempDir);

impl Sandbox {
    /// A folder that holds the given files.
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox(TempDir::new().unwrap());
        files
            .iter()
            .for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    /// The full path of a file in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders that it needs.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Writes an executable shell script.
    pub fn script(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// The text of a file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `program`, to be run in the folder with no input and no wishes about colour.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs `tearless` with these arguments.
    pub fn run(&self, arguments: &[&str]) -> Ran {
        Ran::of(self.command(TEARLESS).args(arguments))
    }

    /// Runs a shell command in which `tearless` is the command under test.
    pub fn shell(&self, line: &str) -> Ran {
        let script = format!("tearless() {{ \"$0\" \"$@\"; }}; {line}");
        Ran::of(self.command("sh").args(["-c", &script, TEARLESS]))
    }
}

/// A finished command.
#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Ran {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output holds `text`, taking any run of white space as one blank.
    #[track_caller]
    pub fn prints(self, text: &str) -> Ran {
        let squeezed = self.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(
            squeezed.contains(text),
            "no {text:?} in:\n{}{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Asserts exit status 2, no result, and an error that holds `text`.
    #[track_caller]
    pub fn refuses(self, text: &str) {
        assert!(
            self.stderr.contains(text),
            "no {text:?} in:\n{}",
            self.stderr
        );
        assert_eq!(self.exits(2).stdout, "");
    }

    /// Standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}
