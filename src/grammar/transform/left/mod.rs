//! The forms that are about how rules begin.

mod corners;
pub(super) mod factor;
pub(super) mod greibach;
pub(super) mod recursion;
mod substitute;
