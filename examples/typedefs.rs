//! Tells C's declaration `T * x;` from a product, by a table of the names that are types.

use std::collections::HashMap;
use std::error::Error;

use cyk_forest::Parser;

const GRAMMAR: &str = "
    %reserved
    Unit      -> Statement*
    Statement -> 'typedef' Type NewType ';'  %as Typedef
               | Type '*'* Variable ';'      %as Declaration
               | Variable '*' Variable ';'   %as Product
    Type      -> 'int' | TypeName
    NewType   -> /[A-Za-z]+/
    TypeName  -> /[A-Za-z]+/
    Variable  -> /[A-Za-z]+/
";

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).ok_or("give some C, such as 'typedef int T; T * x;'")?;
    let forest = Parser::new(&GRAMMAR.parse()?)?.parse(&text)?;

    // Each name of a type, with the position from which it is one.
    let mut types = HashMap::new();
    for node in forest.nodes()?.filter(|node| node.symbol().name() == "NewType") {
        let from = types.entry(node.text()).or_insert(usize::MAX);
        *from = node.span().end.min(*from);
    }
    let resolved = forest.filter(|it| {
        let is_type = || types.get(it.node().text()).is_some_and(|&from| from <= it.span().start);
        match it.symbol().name() {
            "TypeName" => is_type(),
            "Variable" => !is_type(),
            _ => true,
        }
    })?;
    let resolved = resolved.ok_or("a type is used as a variable, or a variable as a type")?;

    println!("{} of {} trees left", resolved.count()?, forest.count()?);
    for statement in resolved.tree()?.root().children() {
        println!("{:12}{}", statement.name(), statement.text());
    }
    Ok(())
}
