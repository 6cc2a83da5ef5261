//! Stores a count and a whole forest as JSON. It needs the feature `serde`.

use std::error::Error;

use cyk_forest::Parser;

fn main() -> Result<(), Box<dyn Error>> {
    let parser = Parser::new(&include_str!("grammars/english.cfg").parse()?)?;
    let forest = parser.parse(format!("I saw the fox{}", " on a hill".repeat(20)))?;
    println!("count: {}", serde_json::to_string(&forest.count()?)?);
    println!("forest: {} bytes", serde_json::to_vec(&forest)?.len());
    Ok(())
}
