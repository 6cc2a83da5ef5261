//! The README and the manual are true: their commands print what they show, their pictures are
//! what those commands draw, and their links lead somewhere. `src/manual.rs` runs their Rust.
//!
//! With `UPDATE_DOCS=1`, the outputs and pictures are rewritten instead of compared.

#![cfg(all(unix, feature = "cli"))]

mod page;
#[path = "../programs/mod.rs"]
mod programs;
mod shell;

use std::fs;
use std::path::{Path, PathBuf};

use shell::Shell;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|file| file.unwrap().path());
    all.filter(|file| file.extension().is_some_and(|found| found == extension)).collect()
}

fn pages() -> Vec<PathBuf> {
    [files("", "md"), files("docs", "md")].concat()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// A picture's nodes, edges and labels. Its coordinates depend on Graphviz's version and fonts.
fn content(svg: &str) -> Vec<&str> {
    let ends = svg.lines().filter_map(|l| l.strip_suffix("</text>").or(l.strip_suffix("</title>")));
    let texts = ends.filter_map(|line| line.rsplit('>').next());
    let mut texts = Vec::from_iter(texts.filter(|text| !text.starts_with('%')));
    texts.sort_unstable();
    texts
}

/// Runs a page's commands, and returns what is not as shown.
fn faults(path: &Path, update: bool) -> Vec<String> {
    let (page, shell) = (read(path), Shell::new());
    let (mut faults, mut updated, mut copied) = (Vec::new(), String::new(), 0);
    for page::Example { command, output } in page::examples(&page) {
        let shown = &page[output.clone()];
        if let Some(printed) = shell.run(command.trim_end()).filter(|printed| printed != shown) {
            faults.push(format!("{}: $ {command}shown:\n{shown}printed:\n{printed}", name(path)));
            updated.extend([&page[copied..output.start], &printed]);
            copied = output.end;
        }
    }
    if update && copied > 0 {
        fs::write(path, updated + &page[copied..]).unwrap();
    }
    for drawn in shell.pictures() {
        let kept = Path::new(ROOT).join("docs/pictures").join(name(&drawn));
        if update {
            fs::copy(&drawn, kept).unwrap();
        } else if content(&read(&drawn)) != content(&read(kept)) {
            faults.push(format!("{}: {} is out of date", name(path), name(&drawn)));
        }
    }
    faults
}

#[test]
fn commands_print_and_draw_what_is_shown() {
    let update = std::env::var_os("UPDATE_DOCS").is_some();
    let faults: Vec<String> = pages().iter().flat_map(|page| faults(page, update)).collect();
    assert!(update || faults.is_empty(), "{}\nUPDATE_DOCS=1 accepts these", faults.join("\n"));
}

#[test]
fn every_example_program_is_run_by_some_page() {
    let all: String = pages().iter().map(read).collect();
    for program in files("examples", "rs") {
        let wanted = format!("--example {}", name(&program).trim_end_matches(".rs"));
        assert!(page::examples(&all).iter().any(|e| e.command.contains(&wanted)), "{wanted}");
    }
}

#[test]
fn every_page_is_in_rustdoc() {
    let manual = read("src/manual.rs");
    let lists = manual.lines().filter_map(|line| line.strip_prefix("pages!("));
    let modules = Vec::from_iter(lists.flat_map(|list| list.split([',', ' ', ')'])));
    for page in files("docs", "md") {
        assert!(modules.contains(&name(&page).trim_end_matches(".md")), "{}", name(&page));
    }
}

#[test]
fn links_lead_somewhere() {
    for path in pages() {
        for link in page::links(&read(&path)).filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let found = target.exists()
                && (anchor.is_empty() || page::anchors(&read(target)).any(|a| a == anchor));
            assert!(found, "{} links to {link}", name(&path));
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = read("README.md");
    for page in files("docs", "md") {
        assert!(readme.contains(&format!("(docs/{})", name(&page))), "{}", name(&page));
    }
}
