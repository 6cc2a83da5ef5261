//! Small helpers that know nothing of grammars.

pub(crate) mod agenda;
pub(crate) mod bytes;
pub(crate) mod equations;
pub(crate) mod graph;
pub(crate) mod index;
pub(crate) mod interner;
pub(crate) mod magnitude;
pub(crate) mod pool;
pub(crate) mod sort;
pub(crate) mod spare;
pub(crate) mod text;

pub(crate) use agenda::{Agenda, derivable};
pub(crate) use bytes::{Packer, Unpacker};
pub(crate) use equations::{Elimination, Slope, Term, solve, solve_linear};
pub(crate) use graph::{Components, components, reachable};
pub(crate) use index::{Lists, index_type, narrow};
pub(crate) use interner::Interner;
pub(crate) use magnitude::{Magnitude, MagnitudeLanes, greater};
pub(crate) use pool::Pool;
pub(crate) use sort::CountingSort;
pub(crate) use spare::{Reused, Spare};
pub(crate) use text::characters::{MAY_BE_IN_WORD, is_python_boundary, is_word_char};
#[cfg(feature = "lark")]
pub(crate) use text::characters::{PYTHON_WORD, python_word};
pub(crate) use text::classes::{
    RangeList, any_character, cases_of, characters_in, class_between, class_from, in_any_case,
    in_lower_case, is_negated, merge_ranges, negated, numbered_characters, parse_class, ranges_of,
};
pub(crate) use text::letters::Letters;
pub(crate) use text::name::{by_name, known_by_name};
pub(crate) use text::spelling::nearest;
pub(crate) use text::visible::{is_hidden, quoted, shortened, visible};
