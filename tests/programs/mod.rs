//! Programs that some tests need and a machine may lack.

use std::io::Write;
use std::process::Command;

/// Whether `dot`, `parallel` or `pdflatex` is installed. If not, says what is left out; where `CI` is set,
/// nothing may be.
pub fn has(program: &str, needed_for: &str) -> bool {
    let probe =
        Command::new(program).arg(if program == "dot" { "-V" } else { "--version" }).output();
    let found = probe.is_ok_and(|probe| probe.status.success());
    if !found {
        leave_out(needed_for, &format!("`{program}` is not installed"));
    }
    found
}

pub fn leave_out(what: &str, reason: &str) {
    assert!(std::env::var_os("CI").is_none(), "cannot test {what}: {reason}");
    // Unlike `eprintln!`, this is not captured, so it shows when the test passes.
    let line = format!("left out: {what}, because {reason}\n");
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}
