//! Choosing a value by its name.

use crate::util::visible;

/// A text that is not the name of any [`Notation`](crate::Notation), [`Split`](crate::Split) or
/// [`Form`](crate::grammar::Form). Its message lists the names that there are.
///
/// ```
/// # use cyk_forest::Split;
/// assert_eq!("words".parse(), Ok(Split::Words));
/// assert!("word".parse::<Split>().unwrap_err().to_string().contains("auto, words"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not a {what}; the choices are {}", visible(.text), .names.join(", "))]
pub struct UnknownName {
    text: String,
    what: &'static str,
    names: Vec<&'static str>,
}

/// The one of `all` that has this name, in upper or lower case. `what` says what they are.
pub(crate) fn by_name<T: Copy>(
    text: &str,
    what: &'static str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, UnknownName> {
    let found = all.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(text));
    let names = || all.iter().copied().map(name).collect();
    found.ok_or_else(|| UnknownName { text: text.to_owned(), what, names: names() })
}

/// `Display` and `FromStr` for a type that has `ALL` and `name`.
macro_rules! known_by_name {
    ($type:ty, $what:literal) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::UnknownName;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                crate::util::by_name(name, $what, Self::ALL, Self::name)
            }
        }
    };
}
pub(crate) use known_by_name;
