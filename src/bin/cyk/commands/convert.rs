//! `cyk convert`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use cyk_forest::grammar::{Form, Warning, WarningKind};
use cyk_forest::render::visible;
use cyk_forest::{Grammar, GrammarError};
use serde_json::json;

use crate::arguments::GrammarArgs;
use crate::input::grammar::Loaded;
use crate::output::failure::{Failure, Status};
use crate::output::stats::{Stats, timed};
use crate::output::{file, json, stdout};

#[derive(Debug, Args)]
pub struct Options {
    /// The form to reach [default: the same rules, in the native notation]
    #[arg(long, value_name = "FORM", value_parser = form_parser(), help_heading = "Conversion")]
    to: Option<Form>,
    /// Show the grammar after each step
    #[arg(long, requires = "to", help_heading = "Conversion")]
    steps: bool,
    /// Write to a file
    #[arg(long, short, value_name = "FILE", help_heading = "Conversion")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub grammar: GrammarArgs,
}

fn form_parser() -> impl TypedValueParser<Value = Form> {
    let forms =
        Form::ALL.iter().map(|form| PossibleValue::new(form.name()).help(form.description()));
    PossibleValuesParser::new(forms).try_map(|name| name.parse::<Form>())
}

impl Options {
    pub fn run(
        &self,
        loaded: &Loaded,
        out: &mut dyn Write,
        stats: &mut Stats,
    ) -> Result<Status, Failure> {
        let steps = timed(&mut stats.answer, || self.convert(loaded))
            .map_err(|e| loaded.source.failure(&e))?;
        let mut text = Vec::new();
        for (index, (form, grammar)) in steps.iter().enumerate() {
            let is_last = index + 1 == steps.len();
            let native =
                grammar.to_native(&loaded.limits).map_err(|e| loaded.source.failure(&e))?;
            if is_last && !self.grammar.quiet {
                let is_loss = |warning: &&Warning| warning.kind() == WarningKind::NotCarriedOver;
                let of_form = grammar.warnings().iter().filter(|_| self.to.is_some());
                let warnings = of_form.chain(native.warnings().iter().filter(is_loss));
                loaded.source.warn(&Vec::from_iter(warnings.cloned()));
            }
            let grammar = native;
            if self.grammar.json {
                json::write_line(
                    &mut text,
                    &json!({ "form": form.map(Form::name), "grammar": grammar.to_string() }),
                )?;
                continue;
            }
            if let Some(form) = form.filter(|_| self.steps) {
                writeln!(
                    text,
                    "{}# Step {}: {}",
                    if index == 0 { "" } else { "\n" },
                    index + 1,
                    form.description()
                )?;
            }
            write!(text, "{grammar}")?;
        }
        match file::named(self.output.as_deref()) {
            Some(path) => file::replace(path, &text)?,
            None if stdout::is_terminal() => String::from_utf8_lossy(&text)
                .lines()
                .try_for_each(|line| writeln!(out, "{}", visible(line)))?,
            None => out.write_all(&text)?,
        }
        Ok(Status::Yes)
    }

    fn convert(
        &self,
        Loaded { grammar, limits, .. }: &Loaded,
    ) -> Result<Vec<(Option<Form>, Grammar)>, GrammarError> {
        Ok(match self.to {
            None => vec![(None, grammar.clone())],
            Some(form) if self.steps => grammar
                .convert_in_steps(form, limits)?
                .into_iter()
                .map(|(form, after)| (Some(form), after))
                .collect(),
            Some(form) => vec![(Some(form), grammar.convert(form, limits)?)],
        })
    }
}
