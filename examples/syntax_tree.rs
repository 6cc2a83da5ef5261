//! Builds a typed syntax tree from the names and marks of a grammar.

use std::error::Error;

use cyk_forest::Parser;
use cyk_forest::tree::TreeNode;

const GRAMMAR: &str = include_str!("grammars/tiny.cfg");

#[derive(Debug)]
#[expect(dead_code, reason = "the fields are only printed")]
enum Statement<'t> {
    Let { name: &'t str, value: Expression<'t> },
    Print(Expression<'t>),
    If { test: Expression<'t>, then: Vec<Statement<'t>>, otherwise: Option<Vec<Statement<'t>>> },
}

#[derive(Debug)]
#[expect(dead_code, reason = "the fields are only printed")]
enum Expression<'t> {
    Binary(Box<Expression<'t>>, &'t str, Box<Expression<'t>>),
    Call(&'t str, Vec<Expression<'t>>),
    Variable(&'t str),
    Number(f64),
}

fn part<'t>(node: TreeNode<'t>, label: &str) -> TreeNode<'t> {
    node.child(label).expect("the grammar gives it this child")
}

fn block(node: TreeNode<'_>) -> Vec<Statement<'_>> {
    node.children().map(statement).collect()
}

fn statement(node: TreeNode<'_>) -> Statement<'_> {
    match node.name() {
        "Let" => Statement::Let {
            name: part(node, "name").text(),
            value: expression(part(node, "value")),
        },
        "Print" => Statement::Print(expression(part(node, "value"))),
        "If" => Statement::If {
            test: expression(part(node, "test")),
            then: block(part(node, "then")),
            otherwise: node.child("else").map(block),
        },
        other => unreachable!("the grammar has no statement {other}"),
    }
}

fn expression(node: TreeNode<'_>) -> Expression<'_> {
    let operand = |label| Box::new(expression(part(node, label)));
    match node.name() {
        "Binary" => {
            Expression::Binary(operand("left"), part(node, "operator").text(), operand("right"))
        }
        "Call" => Expression::Call(
            part(node, "function").text(),
            node.children_labelled("argument").map(expression).collect(),
        ),
        "Variable" => Expression::Variable(node.text()),
        "Number" => Expression::Number(node.text().parse().expect("digits are a number")),
        other => unreachable!("the grammar has no expression {other}"),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).ok_or("give a program, such as 'print 1 + 2;'")?;
    let tree = Parser::new(&GRAMMAR.parse()?)?.parse(&text)?.tree()?.shaped();
    for statement in block(tree.root()) {
        println!("{statement:?}");
    }
    Ok(())
}
