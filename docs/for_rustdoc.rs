//! The build script. It copies the manual's pages for `src/manual.rs`, with links and pictures that
//! work in rustdoc, where each page is a module.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    // An optimised build has no use for the pages, and takes long to repeat.
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    println!("cargo::rerun-if-changed={}", if is_release { "docs/for_rustdoc.rs" } else { "docs" });
    for entry in fs::read_dir("docs")? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        if path.extension().is_some_and(|extension| extension == "md") {
            fs::write(Path::new(&out).join(name), relinked(&fs::read_to_string(path)?)?)?;
        }
    }
    Ok(())
}

/// The page without its title, for which rustdoc has the module's name, and with each link redone.
fn relinked(page: &str) -> io::Result<String> {
    let (mut result, mut in_code) = (String::new(), false);
    for mut line in page.split_inclusive('\n').skip(2) {
        in_code ^= line.starts_with("```");
        while !in_code
            && let Some((start, after)) = line.split_once("](")
            && let Some((before, text)) = start.rsplit_once('[')
            && let Some((target, rest)) = after.split_once(')')
        {
            result += before;
            result += &match new_target(target)? {
                Some(target) => format!("[{text}]({target})"),
                None => text.to_owned(),
            };
            line = rest;
        }
        result += line;
    }
    Ok(result)
}

/// Where a link leads in rustdoc. A file that is not part of the manual is not there.
fn new_target(target: &str) -> io::Result<Option<String>> {
    if target.starts_with("../") {
        return Ok(None);
    }
    let kinds = [(".svg", "svg+xml"), (".png", "png")];
    if let Some((_, kind)) = kinds.iter().find(|kind| target.ends_with(kind.0)) {
        let escape = |byte: u8| match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'.' | b'-' => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        let picture = fs::read(Path::new("docs").join(target))?.into_iter().map(escape);
        return Ok(Some(format!("data:image/{kind},{}", picture.collect::<String>())));
    }
    Ok(Some(match target.split_once(".md").filter(|_| !target.contains("://")) {
        Some((page, anchor)) => format!("crate::manual::{page}{anchor}"),
        None => target.to_owned(),
    }))
}
