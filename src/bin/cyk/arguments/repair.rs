//! The options of repairs.

use std::num::NonZeroU16;
use std::str::FromStr;

use clap::Args;
use cyk_forest::Parser;
use cyk_forest::repair::Repairer;

use crate::output::{Failure, Result};

#[derive(Debug, Args)]
#[command(next_help_heading = "Repairs")]
pub struct RepairArgs {
    /// Answer for the likeliest repair of a rejected sentence; the exit status stays 1
    #[arg(long)]
    pub repair: bool,
    /// What it costs to insert or delete a terminal, such as '{=3'; may be repeated [default: 1]
    #[arg(long, value_name = "TERMINAL=N", allow_hyphen_values = true)]
    cost: Vec<CostArg>,
    /// Search so many times as long for a cheaper or likelier repair
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = factor)]
    effort: f64,
}

#[derive(Clone, Debug)]
struct CostArg {
    terminal: String,
    cost: NonZeroU16,
}

impl FromStr for CostArg {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<CostArg, Self::Err> {
        let (terminal, cost) = text.rsplit_once('=').ok_or("a cost looks like NAME=3")?;
        let cost = cost.parse().map_err(|_| "a cost is a whole number from 1 to 65535")?;
        Ok(CostArg { terminal: terminal.to_owned(), cost })
    }
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&factor| factor >= 0.0).ok_or("a factor is a number, 0 or more")
}

impl RepairArgs {
    pub fn repairer(&self, parser: &Parser) -> Result<Repairer> {
        let mut repairer = parser.repairer().effort(self.effort);
        for CostArg { terminal, cost } in &self.cost {
            let named = parser.grammar().terminal_called(terminal).and_then(|it| it.terminal_id());
            let id = named.ok_or_else(|| {
                Failure::new(format!(
                    "the grammar has no terminal `{terminal}`, which --cost names"
                ))
            })?;
            repairer = repairer.cost(id, *cost);
        }
        Ok(repairer)
    }
}
