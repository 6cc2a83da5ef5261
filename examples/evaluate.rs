//! Takes the one tree that precedence leaves, and works out its value.

use std::error::Error;

use cyk_forest::Parser;

const GRAMMAR: &str = r"
    %left '+' '-'
    %left '*' '/'
    %right '^'
    %drop '+' '-' '*' '/' '^' '(' ')'
    %collapse E
    E -> E '+' E %as Add | E '-' E %as Subtract | E '*' E %as Multiply | E '/' E %as Divide
       | E '^' E %as Raise | '(' E ')' | /[0-9]+(\.[0-9]+)?/
";

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).ok_or("give an expression, such as '2 * (3 + 4)'")?;
    let tree = Parser::new(&GRAMMAR.parse()?)?.parse(&text)?.tree()?.shaped();

    // Each node gets the values of its children. This takes no stack, however deep the tree is.
    let value = tree.fold(|node, operands: Vec<f64>| match (node.name(), &operands[..]) {
        ("Add", [left, right]) => left + right,
        ("Subtract", [left, right]) => left - right,
        ("Multiply", [left, right]) => left * right,
        ("Divide", [left, right]) => left / right,
        ("Raise", [left, right]) => left.powf(*right),
        _ => node.text().parse().expect("only numbers are left"),
    });
    println!("{text} = {value}");
    Ok(())
}
