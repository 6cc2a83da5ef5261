//! The options that set limits.

use std::time::Duration;
use std::{io, thread};

use clap::Args;
use cyk_forest::{Cancel, Limit, Limits};

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Memory for one sentence's chart or one search, such as 64M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Levels of nested groups in the grammar [default: 10000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_nesting: Option<u64>,
    /// States and symbols that the grammar expands to [default: 10000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_expansion: Option<u64>,
    /// Digits in a count [default: 1000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_digits: Option<u64>,
    /// Nodes in a tree [default: 50000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_tree_nodes: Option<u64>,
    /// Nodes and alternatives in a picture [default: 10000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_picture: Option<u64>,
    /// Size of one drawing, table or derivation [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_output: Option<u64>,
    /// Nodes and alternatives in a page of `explore` [default: 1000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_page: Option<u64>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        let given = [
            (Limit::Memory, self.max_memory),
            (Limit::Nesting, self.max_nesting),
            (Limit::Expansion, self.max_expansion),
            (Limit::Digits, self.max_digits),
            (Limit::TreeNodes, self.max_tree_nodes),
            (Limit::Picture, self.max_picture),
            (Limit::Output, self.max_output),
            (Limit::Page, self.max_page),
        ];
        let given = given.into_iter().filter_map(|(limit, value)| Some((limit, value?)));
        given.fold(Limits::default(), |limits, (limit, value)| limits.with(limit, value))
    }
}

/// The same limits, under which all work stops once some time has passed.
pub fn cancelled_after(time: Duration, limits: &Limits) -> io::Result<Limits> {
    let cancel = Cancel::new();
    let limits = limits.clone().with_cancel(&cancel);
    thread::Builder::new().spawn(move || {
        thread::sleep(time);
        cancel.cancel();
    })?;
    Ok(limits)
}

/// Bytes, with K, M, G or T for powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit);
    let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    let bytes = number.zip(power).map(|(number, power)| number * (1u64 << (10 * power)) as f64);
    bytes.map(|bytes| bytes as u64).ok_or("a size looks like 500000, 64M or 2G")
}
