//! The names that a text defines, learnt before its rules are read.

use rustc_hash::FxHashMap;

use crate::notation::syntax::is_space;

/// Each name is spelled as in its first rule, or else as in its first use.
#[derive(Debug)]
pub(crate) struct Names {
    /// What all spellings of one name have in common.
    key: fn(&str) -> String,
    defined: FxHashMap<String, String>,
    undefined: FxHashMap<String, String>,
    /// Whether some defined name has a hyphen in it.
    pub(crate) have_hyphens: bool,
    pub(crate) have_spaces: bool,
}

impl Names {
    pub(crate) fn new(key: fn(&str) -> String) -> Self {
        let (defined, undefined) = Default::default();
        Names { key, defined, undefined, have_hyphens: false, have_spaces: false }
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(&(self.key)(name))
    }

    pub(crate) fn define(&mut self, name: &str) {
        self.have_hyphens |= name.contains('-');
        self.have_spaces |= name.contains(is_space);
        self.defined.entry((self.key)(name)).or_insert_with(|| single_spaced(name));
    }

    pub(crate) fn spelled(&mut self, name: &str) -> &str {
        let key = (self.key)(name);
        match self.defined.get(&key) {
            Some(spelling) => spelling,
            None => self.undefined.entry(key).or_insert_with(|| single_spaced(name)),
        }
    }

    pub(crate) fn forget_undefined(&mut self) {
        self.undefined.clear();
    }
}

pub(crate) fn single_spaced(name: &str) -> String {
    name.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
