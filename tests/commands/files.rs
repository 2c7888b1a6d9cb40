use crate::shell::Shell;

#[test]
fn every_output_is_written_at_once() {
    let shell = Shell::new();
    shell
        .run("solve chain.csv --slack 2 -o a.json --csv b --svg c --trace d")
        .ok()
        .prints("energy");
    assert_eq!(shell.names(), ["a.json", "b", "c", "chain.csv", "d"]);
    for (name, start) in
        [("a.json", "{\n  \"outcome\""), ("b", "task,name"), ("c", "<svg"), ("d", "{\"traceEvents")]
    {
        assert!(shell.read(name).starts_with(start), "{name}");
    }
}

#[test]
fn a_failed_run_leaves_old_files_and_no_new_ones() {
    let shell = Shell::new();
    shell.write("old.svg", "precious");
    shell.run("solve chain.csv --deadline 1 --svg old.svg --csv new.csv").fails(3, "no plan");
    shell.run("solve chain.csv --svg old.svg --csv new.csv").fails(2, "no deadline");
    shell
        .run("solve chain.csv --slack 2 --svg old.svg --trace absent/t")
        .fails(1, "cannot write absent/t");
    #[cfg(target_os = "linux")]
    shell
        .run("solve chain.csv --slack 2 --svg old.svg --trace /dev/full")
        .fails(1, "No space left");
    assert_eq!(shell.names(), ["chain.csv", "old.svg"]);
    assert_eq!(shell.read("old.svg"), "precious");
}

#[test]
fn outputs_clash_with_neither_the_input_nor_each_other() {
    let shell = Shell::new();
    shell.run("solve chain.csv --slack 2 --csv ./chain.csv").fails(2, "is also an input");
    shell.run("solve chain.csv --slack 2 --csv a --svg a").fails(2, "another output");
    shell.run("solve chain.csv --slack 2 --json --csv -").fails(2, "only one output");
    assert_eq!(shell.read("chain.csv"), crate::CHAIN);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    let shell = Shell::new();
    shell.write("real.svg", "old");
    set_permissions(shell.path("real.svg"), Permissions::from_mode(0o640)).unwrap();
    symlink("real.svg", shell.path("link.svg")).unwrap();
    shell.run("solve chain.csv --slack 2 --svg link.svg --csv new.csv").ok();
    let mode = |name| shell.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert!(shell.path("link.svg").is_symlink() && shell.read("real.svg").starts_with("<svg"));
    assert_eq!((mode("real.svg"), mode("new.csv")), (0o640, mode("chain.csv")));
}

#[test]
fn a_reader_that_has_gone_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let shell = Shell::new();
    let output = shell.command("convert chain.csv --slack 2").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_huge_file_is_refused_unread() {
    let shell = Shell::new();
    std::fs::File::create(shell.path("huge")).unwrap().set_len(1 << 30).unwrap();
    shell.run("solve huge").fails(2, "larger than 256 MiB");
}
