//! Runs one process under a hard time limit, and measures it.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{self, Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};
use wait4::Wait4;

use crate::cli::status::Status;

/// Set for a task's process, whose standard input is then a pipe that closes when `bench` ends.
const FOLLOW_PARENT: &str = "TEARLESS_EXIT_WHEN_STDIN_CLOSES";

/// Kills the process group `$0` once its own input closes, which happens however `bench` ends.
const REAPER: &str = r#"read -r nothing; kill -s KILL -- "-$0""#;

/// How much of each output stream is read.
const MAX_OUTPUT_BYTES: u64 = 256 << 20;

/// How a process comes to end when `bench` does.
#[derive(Clone, Copy, PartialEq)]
pub enum Leash {
    /// It is quick, or it calls [`follow_parent`].
    Input,
    /// It is killed with all that it starts. Those are killed when it ends, too.
    Group,
}

/// Whether `bench` started this process.
pub fn is_task() -> bool {
    env::var_os(FOLLOW_PARENT).is_some()
}

/// In a task's process, arranges to exit as soon as `bench` is gone, however it went.
pub fn follow_parent() {
    if is_task() {
        thread::spawn(|| {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            process::exit(Status::Failure as i32);
        });
    }
}

/// What a process used, together with the processes that it waited for.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub wall: Duration,
    pub cpu: Duration,
    /// The peak resident size of the largest of them.
    pub memory_bytes: u64,
}

impl Usage {
    /// The usage of this followed by `next`.
    pub fn then(self, next: Usage) -> Usage {
        Usage {
            wall: self.wall + next.wall,
            cpu: self.cpu + next.cpu,
            memory_bytes: self.memory_bytes.max(next.memory_bytes),
        }
    }
}

/// A process that has ended.
pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
    pub usage: Usage,
}

/// Runs `command`, and kills it after `limit`. It writes to files, which cannot fill up as pipes do.
pub fn measure(command: &mut Command, limit: Duration, leash: Leash) -> io::Result<Finished> {
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    match leash {
        Leash::Input => command.env(FOLLOW_PARENT, "1").stdin(Stdio::piped()),
        Leash::Group => command.process_group(0).stdin(Stdio::null()),
    };
    command
        .stdout(stdout.try_clone()?)
        .stderr(stderr.try_clone()?);
    let started = Instant::now();
    let child = command.spawn()?;
    let reaper = (leash == Leash::Group)
        .then(|| reaper_of(&child))
        .transpose()?;
    await_exit(&child, limit)?;
    let wall = started.elapsed();
    // Waiting closes its input first.
    reaper.map(|mut reaper| reaper.wait()).transpose()?;
    let wait4::ResUse { status, rusage } = child.wait4()?;
    let usage = Usage {
        wall,
        cpu: rusage.utime + rusage.stime,
        memory_bytes: rusage.maxrss,
    };
    Ok(Finished {
        status,
        stdout: content(stdout)?,
        stderr: content(stderr)?,
        usage,
    })
}

/// Starts the reaper in a group of its own, where Ctrl-C does not reach it.
fn reaper_of(leader: &Child) -> io::Result<Child> {
    let mut shell = Command::new("/bin/sh");
    shell
        .args(["-c", REAPER, &leader.id().to_string()])
        .process_group(0);
    shell
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
}

/// Waits without collecting the child, so that its number is still its own when the kill comes.
fn await_exit(child: &Child, limit: Duration) -> io::Result<()> {
    let id = Pid::from_child(child);
    thread::scope(|scope| {
        let (_running, exited) = mpsc::channel::<()>();
        thread::Builder::new().spawn_scoped(scope, move || {
            if exited.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                let _ = kill_process(id, Signal::KILL);
            }
        })?;
        rustix::io::retry_on_intr(|| {
            waitid(
                WaitId::Pid(id),
                WaitIdOptions::EXITED | WaitIdOptions::NOWAIT,
            )
        })?;
        Ok(())
    })
}

/// What was written to `file`.
fn content(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    #[test]
    fn a_process_that_ignores_its_limit_is_killed() {
        let finished = measure(
            Command::new("sleep").arg("600"),
            Duration::from_millis(20),
            Leash::Input,
        )
        .unwrap();
        assert_eq!(finished.status.signal(), Some(Signal::KILL.as_raw()));
    }
}
