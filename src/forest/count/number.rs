//! A number of trees, and the limit on its size.

use std::f64::consts::LOG10_2;
use std::fmt;

use num_bigint::BigUint;

use crate::{Limit, Limits, Result};

/// A number of trees. It displays as a decimal number, or as `infinite`.
///
/// ```
/// # use cyk_forest::{BigUint, Count};
/// let five = Count::from(BigUint::from(5u32));
/// assert!(five == 5u32 && five < Count::Infinite);
/// assert_eq!(Count::Infinite.to_string(), "infinite");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// Exactly this many.
    Finite(BigUint),
    /// No end of them.
    Infinite,
}

impl Count {
    /// The number, unless it is infinite.
    pub fn finite(&self) -> Option<&BigUint> {
        match self {
            Count::Finite(number) => Some(number),
            Count::Infinite => None,
        }
    }
}

impl From<BigUint> for Count {
    fn from(number: BigUint) -> Count {
        Count::Finite(number)
    }
}

impl PartialEq<u32> for Count {
    fn eq(&self, other: &u32) -> bool {
        *self == u64::from(*other)
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.finite().is_some_and(|number| u64::try_from(number) == Ok(*other))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(number) => fmt::Display::fmt(number, f),
            Count::Infinite => f.pad("infinite"),
        }
    }
}

/// Refuses a count of about so many bits, if that is clearly past the limit.
pub(super) fn check_digits(limits: &Limits, bits: f64) -> Result<()> {
    Ok(limits.check(Limit::Digits, (bits * LOG10_2 - 0.5) as usize)?)
}
