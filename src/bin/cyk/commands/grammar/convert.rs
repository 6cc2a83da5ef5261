//! `cyk convert`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use cyk_forest::grammar::{Form, Warning, WarningKind};
use cyk_forest::{Grammar, GrammarError};
use serde_json::json;

use crate::arguments::GrammarArgs;
use crate::input::Loaded;
use crate::output::sinks::{file, json};
use crate::output::{Result, Stats, Status, changes_nothing, timed, what_it_uses};

#[derive(Debug, Args)]
pub struct Options {
    /// The form to reach [default: the same rules, in the native notation]
    #[arg(long, value_name = "FORM", value_parser = form_parser(), help_heading = "Conversion")]
    to: Option<Form>,
    /// Show the grammar after each step that changes it
    #[arg(long, requires = "to", help_heading = "Conversion")]
    steps: bool,
    /// How the grammar is written
    #[arg(long, default_value = "native", conflicts_with = "json", help_heading = "Conversion")]
    format: Format,
    /// Write to a file
    #[arg(long, short, value_name = "FILE", help_heading = "Conversion")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub grammar: GrammarArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The notation that cyk and NLTK read
    Native,
    /// The rules, for LaTeX
    Latex,
}

fn form_parser() -> impl TypedValueParser<Value = Form> {
    let forms =
        Form::ALL.iter().map(|form| PossibleValue::new(form.name()).help(form.description()));
    PossibleValuesParser::new(forms).try_map(|name| name.parse::<Form>())
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let steps = timed(&mut stats.answer, || self.convert(loaded))
            .map_err(|e| loaded.source.failure(&e))?;
        let (mut text, mut shown) = (Vec::new(), 0);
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
            if self.grammar.json {
                let line = json!({ "form": form.map(Form::name), "grammar": native.to_string() });
                json::write_line(&mut text, &line)?;
                continue;
            }
            if let Some(form) = form.filter(|_| self.steps) {
                let before = index.checked_sub(1).map_or(&loaded.grammar, |index| &steps[index].1);
                if form == Form::Plain || !changes_nothing(before, grammar) {
                    shown += 1;
                    let used =
                        what_it_uses(form, before, self.format == Format::Latex, &loaded.limits);
                    let used = used.map_err(|e| loaded.source.failure(&e))?;
                    let heading = format!("Step {shown}: {}", form.description());
                    self.write_heading(&mut text, &heading, used)?;
                } else if is_last && shown == 0 {
                    self.write_heading(&mut text, "No step changes this grammar", None)?;
                } else {
                    continue;
                }
            }
            match self.format {
                Format::Native => write!(text, "{native}")?,
                Format::Latex => write!(text, "{}", native.latex())?,
            }
        }
        file::write_text(self.output.as_deref(), &text, out)?;
        Ok(Status::Yes)
    }

    fn write_heading(
        &self,
        text: &mut Vec<u8>,
        heading: &str,
        used: Option<String>,
    ) -> io::Result<()> {
        let gap = if text.is_empty() { "" } else { "\n" };
        match self.format {
            Format::Native => writeln!(text, "{gap}# {heading}")?,
            Format::Latex => writeln!(text, "{gap}\\noindent\\textbf{{{heading}}}\\par")?,
        }
        match (used, self.format) {
            (None, _) => Ok(()),
            (Some(used), Format::Native) => writeln!(text, "# {used}"),
            (Some(used), Format::Latex) => writeln!(text, "\\noindent {used}\\par"),
        }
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
