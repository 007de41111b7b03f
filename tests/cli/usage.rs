//! Help, completions, colour and pipes.

use crate::sandbox::{COUNTDOWN, Ran, Sandbox, TEARLESS};

#[test]
fn every_help_has_examples() {
    let sandbox = Sandbox::with(&[]);
    let help = sandbox.run(&["--help"]).exits(0).prints("Examples:").stdout;
    let list = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = list
        .map_while(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.contains(&"bench"));
    for command in commands.into_iter().filter(|command| *command != "help") {
        sandbox
            .run(&[command, "--help"])
            .exits(0)
            .prints("Examples:");
    }
}

#[test]
fn bash_completes_a_flag() {
    let complete = "COMP_WORDS=(tearless bench --bas) COMP_CWORD=2; _tearless tearless --bas bench; echo $COMPREPLY";
    let sandbox = Sandbox::with(&[("complete", complete)]);
    sandbox
        .shell("tearless completions bash | cat - complete | bash")
        .exits(0)
        .prints("--baseline");
}

#[test]
fn colour_is_off_in_a_pipe_and_under_no_color() {
    let sandbox = Sandbox::with(&[("a.while", COUNTDOWN)]);
    let coloured = |settings: &str| {
        let ran = sandbox.shell(&format!(
            "{settings} tearless run a.while; tearless run missing"
        ));
        [ran.stdout, ran.stderr].map(|text| text.contains('\x1B'))
    };
    assert_eq!(coloured(""), [false; 2]);
    assert_eq!(coloured("export CLICOLOR_FORCE=1;"), [true; 2]);
    assert_eq!(coloured("export CLICOLOR_FORCE=1 NO_COLOR=1;"), [false; 2]);
}

#[test]
fn a_closed_pipe_changes_nothing_else() {
    let sandbox = Sandbox::with(&[("a.while", COUNTDOWN)]);
    for line in [
        "analyze a.while",
        "run a.while",
        "translate a.while",
        "bench a.while",
        "completions zsh",
        "--help",
    ] {
        let (_, writer) = std::io::pipe().unwrap();
        let ran = Ran::of(
            sandbox
                .command(TEARLESS)
                .args(line.split(' '))
                .stdout(writer),
        );
        assert_eq!(ran.exits(0).stderr, "", "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with(&[("a.while", COUNTDOWN)]);
    sandbox
        .shell("tearless translate a.while > /dev/full")
        .refuses("cannot write to standard output");
}
