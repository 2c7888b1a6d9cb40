//! The list names commands, and under them their arguments: each a line of spellings, values and
//! the environment variable, with `|` between alternatives.

use crate::BINARY;
use std::process::Command;

/// The help of a command line, which is only printed if all before `--help` parses.
fn help(line: &str) -> Option<String> {
    let output = Command::new(BINARY).args(line.split(' ')).arg("--help").output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

/// The command lines and variables of a list that the binary does not take.
fn lost(list: &str) -> Vec<String> {
    let mut lost = Vec::new();
    for section in list.split("\n\n") {
        let (commands, arguments) = section.split_once(":\n").unwrap();
        for (command, argument) in
            commands.split(", ").flat_map(|command| arguments.lines().map(move |a| (command, a)))
        {
            let (words, variable) = argument.split_once(" $").unwrap_or((argument, ""));
            let mut lines = vec![command.to_owned()];
            for word in words.split_whitespace() {
                let longer = |word| lines.iter().map(move |line| format!("{line} {word}"));
                lines = word.split('|').flat_map(longer).collect();
            }
            let named = format!("{variable}=");
            let works = |help: String| variable.is_empty() || help.contains(&named);
            lost.extend(lines.into_iter().filter(|line| !help(line).is_some_and(works)));
        }
    }
    lost
}

#[test]
fn every_released_flag_value_and_variable_is_taken() {
    assert_eq!(lost(include_str!("../stored/0.1.0/flags.txt")), [""; 0]);
}

#[test]
fn a_loss_would_be_noticed() {
    let list = "serve:\n  --gone\n  --log-format text|gone\n  --queue 1 $GONE\n\ngone:\n  -q\n";
    assert_eq!(
        lost(list),
        ["serve --gone", "serve --log-format gone", "serve --queue 1", "gone -q"]
    );
}
