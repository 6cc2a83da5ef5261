//! How the command reads what it is given.

mod files;
mod lines;
#[cfg(target_os = "linux")]
mod splitting;
mod text;
