//! Takes the one tree that precedence leaves, and works out its value.

use std::error::Error;

use cyk_forest::Parser;

const GRAMMAR: &str = r"
    %left '+' '-'
    %left '*' '/'
    %right '^'
    E -> E ('+' | '-' | '*' | '/' | '^') E | '(' E ')' | Number
    Number -> /[0-9]+(\.[0-9]+)?/
";

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).ok_or("give an expression, such as '2 * (3 + 4)'")?;
    let tree = Parser::new(&GRAMMAR.parse()?)?.parse(&text)?.tree()?;

    // Each node gets the values of its children. Of the leaves, only numbers have one.
    let value = tree.fold(|node, children: Vec<Option<f64>>| match children[..] {
        [] => node.text().parse().ok(),
        [Some(left), None, Some(right)] => Some(match node.children().nth(1)?.text() {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "/" => left / right,
            _ => left.powf(right),
        }),
        _ => children.into_iter().flatten().next(),
    });
    println!("{text} = {}", value.ok_or("the tree has no value")?);
    Ok(())
}
