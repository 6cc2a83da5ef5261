//! Writes the forest of a sentence with five readings as Graphviz source.

use std::error::Error;

use cyk_forest::Parser;

fn main() -> Result<(), Box<dyn Error>> {
    let parser = Parser::new(&include_str!("grammars/english.cfg").parse()?)?;
    let forest = parser.parse("I saw the fox on the hill with a telescope")?;
    print!("{}", forest.dot()?);
    Ok(())
}
