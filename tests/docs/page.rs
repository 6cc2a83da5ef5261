//! The commands in a Markdown page's `console` blocks, each with the output shown for it.

use std::ops::Range;

pub struct Example {
    /// What follows `$ `, and `> ` on the next lines.
    pub command: String,
    /// Where the page shows its output.
    pub output: Range<usize>,
}

pub fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let (mut in_block, mut end) = (false, 0);
    for line in page.split_inclusive('\n') {
        end += line.len();
        if line.starts_with("```") {
            in_block = line.trim_end() == "```console";
        } else if let Some(command) = line.strip_prefix("$ ").filter(|_| in_block) {
            examples.push(Example { command: command.to_owned(), output: end..end });
        } else if in_block {
            let last = examples.last_mut().expect("a console block begins with `$ `");
            match line.strip_prefix("> ").filter(|_| last.output.is_empty()) {
                Some(more) => (last.command, last.output) = (last.command.clone() + more, end..end),
                None => last.output.end = end,
            }
        }
    }
    examples
}

/// The targets of the page's links and pictures.
pub fn links(page: &str) -> impl Iterator<Item = &str> {
    let prose = page.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
    prose.flat_map(|part| part.split("](").skip(1)).filter_map(|rest| rest.split(')').next())
}

/// The anchor of each heading, as GitHub makes it.
pub fn anchors(page: &str) -> impl Iterator<Item = String> {
    let lines = page.split("```").step_by(2).flat_map(str::lines);
    lines.filter(|line| line.starts_with('#')).map(|heading| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    })
}
