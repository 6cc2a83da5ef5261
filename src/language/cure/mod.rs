//! Changes to a grammar that settle an ambiguity. [`candidates`] proposes them, and each must pass
//! a [`trial`] before it is advised.

mod candidates;
mod change;
mod trial;

pub(crate) use change::{Cure, Placement, Remedy};

use crate::forest::{Cause, Diagnosis, Parting};
use trial::Trial;

impl Cure {
    /// The first candidate that cures the cause and is found to do no harm.
    pub(crate) fn find(
        cause: &Cause<'_>,
        diagnosis: Option<&Diagnosis<'_>>,
        parting: &Parting<'_>,
    ) -> Option<Cure> {
        let rule = parting.reduced.rule().id;
        let mut trial = Trial::new(cause, diagnosis.is_some(), rule)?;
        let rivals = trial.probe.rivals(rule, parting.shifted.symbol().id);
        let mut candidates = candidates::propose(diagnosis, parting, &rivals).into_iter();
        candidates.find(|cure| trial.is_passed_by(cure) == Some(true))
    }
}
