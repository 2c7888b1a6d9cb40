use crate::shell::Shell;

const COMMANDS: [&str; 8] =
    ["solve", "convert", "check", "sweep", "compare", "platform", "serve", "completions"];

#[test]
fn every_help_has_examples() {
    let shell = Shell::new();
    shell.run("--help").ok().prints("Exit codes:");
    for command in COMMANDS {
        shell
            .run(&format!("{command} --help"))
            .ok()
            .prints("Examples:")
            .prints(&format!("  slackline {command} "));
    }
}

#[test]
fn completions_know_the_flags_and_their_values() {
    let shell = Shell::new();
    for name in ["bash", "zsh", "fish"] {
        shell.run(&format!("completions {name}")).ok().prints("microbatches").prints("ilp-d-sched");
    }
}

#[test]
fn the_manual_names_every_flag() {
    let (shell, docs) = (Shell::new(), Shell::with("../docs"));
    let manual = docs.read("cli.md");
    for command in ["solve", "convert", "check", "sweep", "compare"] {
        let help = shell.run(&format!("{command} --help")).ok().out;
        for flag in help.split([' ', '\n', ',']).filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag), "docs/cli.md lacks {flag}");
        }
    }
}
