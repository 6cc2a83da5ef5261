//! `cyk convert`.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use cyk_forest::grammar::{Form, Warning, WarningKind};
use cyk_forest::render::Step;
use cyk_forest::{Grammar, GrammarError};
use serde_json::json;

use crate::arguments::GrammarArgs;
use crate::input::Loaded;
use crate::output::sinks::{file, json};
use crate::output::{Result, Stats, Status, timed};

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

/// A grammar to write, and what goes with it.
struct Part {
    form: Option<Form>,
    grammar: Grammar,
    heading: Option<String>,
    /// The set that its step uses.
    uses: Option<String>,
}

impl Part {
    fn bare(form: Option<Form>, grammar: Grammar) -> Part {
        Part { form, grammar, heading: None, uses: None }
    }
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let failure = |error| loaded.source.failure(&error);
        let parts = timed(&mut stats.answer, || self.convert(loaded)).map_err(failure)?;
        let mut text = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let native = part.grammar.to_native(&loaded.limits).map_err(failure)?;
            if index + 1 == parts.len() && !self.grammar.quiet {
                let is_loss = |warning: &&Warning| warning.kind() == WarningKind::NotCarriedOver;
                let of_form = part.grammar.warnings().iter().filter(|_| self.to.is_some());
                let warnings = of_form.chain(native.warnings().iter().filter(is_loss));
                loaded.source.warn(&Vec::from_iter(warnings.cloned()));
            }
            if self.grammar.json {
                let line =
                    json!({ "form": part.form.map(Form::name), "grammar": native.to_string() });
                json::write_line(&mut text, &line)?;
                continue;
            }
            self.write_heading(&mut text, part)?;
            match self.format {
                Format::Native => write!(text, "{native}")?,
                Format::Latex => write!(text, "{}", native.latex())?,
            }
        }
        file::write_text(self.output.as_deref(), &text, out)?;
        Ok(Status::Yes)
    }

    fn write_heading(&self, text: &mut Vec<u8>, part: &Part) -> std::io::Result<()> {
        let Some(heading) = &part.heading else { return Ok(()) };
        let gap = if text.is_empty() { "" } else { "\n" };
        match self.format {
            Format::Native => writeln!(text, "{gap}# {heading}")?,
            Format::Latex => writeln!(text, "{gap}\\noindent\\textbf{{{heading}}}\\par")?,
        }
        match (&part.uses, self.format) {
            (None, _) => Ok(()),
            (Some(uses), Format::Native) => writeln!(text, "# {uses}"),
            (Some(uses), Format::Latex) => writeln!(text, "\\noindent {uses}\\par"),
        }
    }

    fn convert(&self, Loaded { grammar, limits, .. }: &Loaded) -> Result<Vec<Part>, GrammarError> {
        let Some(goal) = self.to else { return Ok(vec![Part::bare(None, grammar.clone())]) };
        let at_once = || grammar.convert(goal, limits).map(|after| Part::bare(Some(goal), after));
        if !self.steps {
            return Ok(vec![at_once()?]);
        }
        if self.grammar.json {
            let steps = grammar.convert_in_steps(goal, limits)?.into_iter();
            return Ok(steps.map(|(form, after)| Part::bare(Some(form), after)).collect());
        }
        let steps = grammar.changing_steps(goal, limits)?;
        if steps.is_empty() {
            let heading = Some("No step changes this grammar".to_owned());
            return at_once().map(|part| vec![Part { heading, ..part }]);
        }
        steps.iter().zip(1..).map(|(step, number)| self.part_of(step, number)).collect()
    }

    fn part_of(&self, step: &Step, number: usize) -> Result<Part, GrammarError> {
        Ok(Part {
            form: Some(step.form()),
            grammar: step.grammar().clone(),
            heading: Some(format!("Step {number}: {}", step.form().description())),
            uses: if self.format == Format::Latex { step.uses_in_latex()? } else { step.uses()? },
        })
    }
}
