//! A file's definitions, once its imports, overrides and extensions are applied.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::library;
use super::options::LarkOptions;
use super::syntax::{Alternative, Definition, Import, Statement, statements};
use crate::grammar::{GrammarError, GrammarErrorKind, Place, Result};
use crate::notation::assemble::Files;
use crate::notation::syntax::syntax;

pub(super) type Definitions = IndexMap<String, Definition, FxBuildHasher>;

#[derive(Debug, Default)]
pub(super) struct Module {
    /// The imported ones first.
    pub(super) definitions: Definitions,
    pub(super) ignored: Vec<Vec<Alternative>>,
}

impl Module {
    /// `file` is the name that it was loaded by, and is empty for the first.
    pub(super) fn read(
        files: &mut Files<'_>,
        options: &LarkOptions,
        text: &str,
        start: Place,
        file: &str,
    ) -> Result<Module> {
        let (mut module, mut own) = (Module::default(), Vec::new());
        let mut imports = IndexMap::<_, Import, FxBuildHasher>::default();
        for statement in statements(text, start)? {
            match statement {
                Statement::Import(import) => match imports.get_mut(&import.path) {
                    Some(earlier) => earlier.names.extend(import.names),
                    None => drop(imports.insert(import.path.clone(), import)),
                },
                other => own.push(other),
            }
        }
        for import in imports.values() {
            for (name, definition) in imported(import, files, options, file)? {
                module.define(name, definition)?;
            }
        }
        own.into_iter().try_for_each(|statement| module.apply(statement, start))?;
        imports.values().try_for_each(|import| module.check_names(import))?;
        Ok(module)
    }

    /// As in Lark, a name that its module lacks is an error only if it is used.
    fn check_names(&mut self, import: &Import) -> Result<()> {
        let lacking = import.names.iter().filter(|it| !self.definitions.contains_key(&it.1));
        let lacking = FxHashMap::from_iter(lacking.map(|it| (&*it.1, it)));
        if lacking.is_empty() {
            return Ok(());
        }
        let mut used = None;
        for definition in self.definitions.values_mut() {
            definition.visit_names(&mut |name, is_alias| {
                used = used.or(lacking.get(&**name).filter(|_| !is_alias));
            });
        }
        let Some((name, _, place)) = used else { return Ok(()) };
        let message = format!("`{}` has no `{name}`", import.path.join("."));
        Err(GrammarError::new(GrammarErrorKind::Import, message).at(*place))
    }

    fn define(&mut self, name: String, definition: Definition) -> Result<()> {
        if self.definitions.contains_key(&name) {
            return Err(syntax(format!("`{name}` is defined twice"), definition.place).with_hint(
                "to replace a definition, write %override before it; to add to one, %extend",
            ));
        }
        self.definitions.insert(name, definition);
        Ok(())
    }

    fn apply(&mut self, statement: Statement, start: Place) -> Result<()> {
        match statement {
            Statement::Define(name, definition) => self.define(name, definition)?,
            Statement::Extend(name, mut more) => {
                more.alternatives.iter_mut().for_each(|it| it.is_extension = true);
                self.earlier(&name, more.place)?.alternatives.splice(..0, more.alternatives);
            }
            Statement::Override(name, definition) => {
                let old = std::mem::replace(self.earlier(&name, definition.place)?, definition);
                if old.is_terminal {
                    // Lark has written it into the terminals of other files by now.
                    let kept =
                        format!("{name} before line {}", self.definitions[&name].place.line());
                    let is_foreign = |it: &&mut Definition| {
                        it.is_terminal && (it.is_built_in || it.place.moved_to(1, 1) != start)
                    };
                    for terminal in self.definitions.values_mut().filter(is_foreign) {
                        terminal.visit_names(&mut |used, _| {
                            if *used == name {
                                used.clone_from(&kept)
                            }
                        });
                    }
                    self.definitions.insert(kept, Definition { is_only_a_part: true, ..old });
                }
            }
            Statement::Ignore(alternatives) => self.ignored.push(alternatives),
            Statement::Import(_) => {}
        }
        Ok(())
    }

    fn earlier(&mut self, name: &str, place: Place) -> Result<&mut Definition> {
        let missing = || syntax(format!("`{name}` has not been defined or imported"), place);
        self.definitions.get_mut(name).ok_or_else(missing)
    }
}

/// The definitions that an import names, and those that they need, under their new names.
fn imported(
    import: &Import,
    files: &mut Files<'_>,
    options: &LarkOptions,
    importer: &str,
) -> Result<Definitions> {
    let mut all = definitions_in(import, files, options, importer)?;
    let mut is_needed = vec![false; all.len()];
    all.values_mut().for_each(|definition| definition.is_only_a_part = true);
    // Each name with whether it is a terminal that needs it.
    let mut todo = Vec::from_iter(import.names.iter().map(|it| (it.0.clone(), false)));
    while let Some((name, is_part)) = todo.pop() {
        let Some((index, _, definition)) = all.get_full_mut(&name) else { continue };
        definition.is_only_a_part &= is_part;
        if !std::mem::replace(&mut is_needed[index], true) {
            let is_terminal = definition.is_terminal;
            definition.visit_names(&mut |name, is_alias| {
                todo.extend((!is_alias).then(|| (name.clone(), is_terminal)))
            });
        }
    }
    let aliases = FxHashMap::from_iter(import.names.iter().map(|it| (&*it.0, &*it.1)));
    let prefix = import.path.join("__");
    let renamed = |name: &str| match (aliases.get(name), name.strip_prefix('_')) {
        (Some(&alias), _) => alias.to_owned(),
        (None, Some(rest)) => format!("_{prefix}__{rest}"),
        (None, None) => format!("{prefix}__{name}"),
    };
    let rename = |((name, mut definition), _): ((String, Definition), bool)| {
        definition.visit_names(&mut |name, _| *name = renamed(name));
        (renamed(&name), definition)
    };
    Ok(all.into_iter().zip(is_needed).filter(|it| it.1).map(rename).collect())
}

/// All definitions of the module that an import names.
fn definitions_in(
    import: &Import,
    files: &mut Files<'_>,
    options: &LarkOptions,
    importer: &str,
) -> Result<Definitions> {
    let path = import.path.join("/");
    let place = import.place;
    let Some(name) = options.find(&format!("{path}.lark"), import.is_relative.then_some(importer))
    else {
        return Ok(library::definitions(&path, &options.pattern_flags, place).collect());
    };
    let module = files
        .read(&name, place, |files, text, start| Module::read(files, options, text, start, &name));
    module.map(|module| module.definitions).map_err(|error| match &*path {
        "python" | "lark" if error.place() == Some(place) => {
            error.with_hint("of Lark's own modules, only `common` and `unicode` are built in")
        }
        _ => error,
    })
}
