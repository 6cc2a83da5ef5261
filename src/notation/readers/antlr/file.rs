//! One `.g4` file, together with those that it imports.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::pieces::{
    self, Placed, eat, expect, is_token_name, keyword, name, named_action, options, skip_code,
    skip_space,
};
use crate::grammar::{Place, Result};
use crate::notation::assemble::Files;
use crate::notation::syntax::{Cursor, syntax};
use crate::util::is_word_char;

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GrammarKind {
    Lexer,
    Parser,
    Combined,
}

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) place: Place,
    pub(super) is_fragment: bool,
    pub(super) mode: String,
    /// Its own option `caseInsensitive`.
    pub(super) is_caseless: Option<bool>,
    pub(super) body: Vec<Placed>,
}

#[derive(Debug)]
pub(super) struct File {
    pub(super) kind: GrammarKind,
    pub(super) place: Place,
    options: Vec<(String, String, Place)>,
    /// The names under `tokens`.
    pub(super) tokens: Vec<String>,
    pub(super) modes: IndexSet<String, FxBuildHasher>,
    /// Its own, and then those of its imports that it does not override.
    pub(super) rules: IndexMap<String, Definition, FxBuildHasher>,
}

impl File {
    pub(super) fn read(files: &mut Files<'_>, text: &str, start: Place) -> Result<File> {
        File::imported(files, text, start, &[])
    }

    /// `importers` names the grammars that have led to it.
    fn imported(
        files: &mut Files<'_>,
        text: &str,
        start: Place,
        importers: &[&str],
    ) -> Result<File> {
        let cursor = &mut Cursor::placed(text, start);
        skip_space(cursor)?;
        let place = cursor.place();
        let kinds = [("lexer", GrammarKind::Lexer), ("parser", GrammarKind::Parser)];
        let kind = kinds.into_iter().find(|kind| keyword(cursor, kind.0, is_word_char));
        if !keyword(cursor, "grammar", is_word_char) {
            return Err(cursor
                .expected("`grammar` and a name")
                .with_hint("begin with a line such as `grammar Calc;`"));
        }
        let own_name = name(cursor, "a name")?;
        expect(cursor, ";")?;
        let mut file = File {
            kind: kind.map_or(GrammarKind::Combined, |kind| kind.1),
            place,
            options: Vec::new(),
            tokens: Vec::new(),
            modes: IndexSet::from_iter([DEFAULT_MODE.to_owned()]),
            rules: IndexMap::default(),
        };
        for (name, place) in file.statements(cursor)? {
            // A grammar that is being read already has its rules in the result.
            if name == own_name || importers.contains(&name) {
                continue;
            }
            let importers = [importers, &[own_name]].concat();
            let read = |files: &mut Files<'_>, text: &str, start| {
                File::imported(files, text, start, &importers)
            };
            let imported = files.read(&format!("{name}.g4"), place, read)?;
            file.tokens.extend(imported.tokens);
            file.modes.extend(imported.modes);
            for (name, rule) in imported.rules {
                file.rules.entry(name).or_insert(rule);
            }
        }
        Ok(file)
    }

    pub(super) fn option(&self, name: &str) -> Option<(&str, Place)> {
        self.options.iter().rfind(|option| option.0 == name).map(|option| (&*option.1, option.2))
    }

    /// Reads all after the first line, and gives the imports.
    fn statements<'t>(&mut self, cursor: &mut Cursor<'t>) -> Result<Vec<(&'t str, Place)>> {
        let (mut imports, mut mode) = (Vec::new(), DEFAULT_MODE);
        while cursor.peek().is_some() {
            let before = cursor.place();
            self.options.extend(options(cursor)?);
            if named_action(cursor)? || cursor.place() != before {
                continue;
            } else if keyword(cursor, "import", is_word_char) {
                loop {
                    let mut import = (cursor.place(), name(cursor, "a grammar's name")?);
                    if eat(cursor, "=")? {
                        import = (cursor.place(), name(cursor, "a grammar's name")?);
                    }
                    imports.push((import.1, import.0));
                    if !eat(cursor, ",")? {
                        break expect(cursor, ";")?;
                    }
                }
            } else if keyword(cursor, "tokens", |c| c == '{') {
                self.tokens.extend(names(cursor)?);
            } else if keyword(cursor, "channels", |c| c == '{') {
                names(cursor)?;
            } else if keyword(cursor, "mode", is_word_char) {
                mode = name(cursor, "a name")?;
                self.modes.insert(mode.to_owned());
                expect(cursor, ";")?;
            } else {
                self.rule(cursor, mode)?;
            }
        }
        Ok(imports)
    }

    fn rule(&mut self, cursor: &mut Cursor<'_>, mode: &str) -> Result<()> {
        let mut is_fragment = false;
        let modifiers = ["fragment", "public", "protected", "private"];
        while let Some(modifier) =
            modifiers.into_iter().find(|it| keyword(cursor, it, is_word_char))
        {
            is_fragment |= modifier == "fragment";
        }
        let (place, own_name) = (cursor.place(), name(cursor, "a rule")?);
        let mut is_caseless = None;
        while !eat(cursor, ":")? {
            let before = cursor.place();
            for (key, value, _) in options(cursor)? {
                is_caseless =
                    if key == "caseInsensitive" { Some(value == "true") } else { is_caseless };
            }
            if cursor.at("[")
                || ["returns", "locals"].iter().any(|it| keyword(cursor, it, |c| c == '['))
            {
                skip_code(cursor, "[", "]")?;
            } else if keyword(cursor, "throws", is_word_char) {
                while name(cursor, "a name")
                    .and_then(|_| Ok(eat(cursor, ",")? || eat(cursor, ".")?))?
                {}
            } else if !named_action(cursor)? && cursor.place() == before {
                return Err(cursor.expected(&format!("`:` after `{own_name}`")));
            }
        }
        let body = pieces::body(cursor, is_token_name(own_name))?;
        while keyword(cursor, "catch", |c| c == '[') {
            skip_code(cursor, "[", "]")?;
            skip_code(cursor, "{", "}")?;
        }
        if keyword(cursor, "finally", |c| c == '{') {
            skip_code(cursor, "{", "}")?;
        }
        let rule = Definition { place, is_fragment, mode: mode.to_owned(), is_caseless, body };
        match self.rules.insert(own_name.to_owned(), rule) {
            Some(first) => Err(syntax(format!("`{own_name}` is defined twice"), place)
                .with_hint(format!("the first time is on line {}", first.place.line()))),
            None => Ok(()),
        }
    }
}

/// Takes `{ A, B }`.
fn names(cursor: &mut Cursor<'_>) -> Result<Vec<String>> {
    let mut names = Vec::new();
    expect(cursor, "{")?;
    while !eat(cursor, "}")? {
        names.push(name(cursor, "a name or `}`")?.to_owned());
        eat(cursor, ",")?;
    }
    Ok(names)
}
