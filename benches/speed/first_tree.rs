//! From text to the first tree, with a parser that has seen the text before.

use std::path::Path;

use cyk_forest::Parser;
use cyk_forest::notation::Reader;

use crate::Outcome;
use crate::timing::{fastest, heading, ms, row, time};

/// Each column adds a stage to the one before it.
pub fn first_tree(grammar: &str, start: &str, files: &[&str]) -> Outcome {
    let path = Path::new(grammar).to_owned();
    let extension = path.extension().unwrap_or_default().to_string_lossy().into_owned();
    let reader = Reader::new().extension(&extension);
    let reader = reader.loader(move |name| std::fs::read_to_string(path.with_file_name(name)));
    let parser = Parser::new(&reader.read(&std::fs::read_to_string(grammar)?)?.with_start(start)?)?;
    let texts = files.iter().map(std::fs::read_to_string).collect::<Result<Vec<_>, _>>()?;
    let each =
        |work: &dyn Fn(&str) -> Outcome| time(|| texts.iter().try_for_each(|text| work(text)));
    let times = fastest([
        &mut || each(&|text| Ok(parser.tokenize(text).map(drop)?)),
        &mut || each(&|text| Ok(parser.parse(text).map(drop)?)),
        &mut || each(&|text| Ok(parser.parse(text)?.tree().map(drop)?)),
        &mut || each(&|text| Ok(parser.parse(text)?.tree().map(|tree| drop(tree.shaped()))?)),
    ])?;
    let nodes = texts.iter().map(|text| Ok(parser.parse(text)?.tree()?.nodes().len()));
    let nodes = nodes.sum::<Outcome<usize>>()?.to_string();
    heading(&["grammar", "nodes", "tokens", "forest", "first tree", "shaped tree"]);
    row(grammar, &[&[nodes][..], &times.map(ms)].concat());
    Ok(())
}
