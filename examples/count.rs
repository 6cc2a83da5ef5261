//! Counts the trees of a sentence as phrases are added to it, without building any of them.

use std::error::Error;

use cyk_forest::Parser;

fn main() -> Result<(), Box<dyn Error>> {
    let parser = Parser::new(&include_str!("grammars/english.cfg").parse()?)?;
    println!("phrases  ambiguous nodes  trees");
    for phrases in [0, 1, 2, 10, 50] {
        let forest = parser.parse(format!("I saw the fox{}", " on a hill".repeat(phrases)))?;
        let ambiguous = forest.nodes()?.filter(|node| node.is_ambiguous()).count();
        println!("{phrases:>7}  {ambiguous:>15}  {}", forest.count()?);
    }
    Ok(())
}
