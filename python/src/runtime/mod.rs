//! What all classes need to work between Python and the library.

pub mod call;
pub mod classes;
pub mod fault;
pub mod lazy;
pub mod limits;
pub mod numbers;
pub mod origin;
pub mod rules;

pub(crate) use call::{
    ROUNDS_PER_TURN, call_back, list, run, run_aside, run_on_all_cores, run_with_gil, take_turns,
};
pub(crate) use classes::{class, draw, exception, loader, name_of, record};
pub(crate) use fault::Fault;
pub(crate) use lazy::{Lazy, already_running};
pub(crate) use limits::Limits;
pub(crate) use numbers::{count_object, generator, natural};
pub(crate) use origin::{Characters, Origin};
pub(crate) use rules::Rules;
