//! Stopping work from outside.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A switch that stops a long parse, count, search or conversion from another thread.
/// Clones share it. Every method takes constant time.
///
/// ```
/// # use cyk_forest::{Cancel, Error, Limits, Parser};
/// let cancel = Cancel::new();
/// let limits = Limits::default().with_cancel(&cancel);
/// let parser = Parser::builder(&"S -> S S | 'a'".parse()?).limits(limits).build()?;
/// let forest = parser.parse("a".repeat(100))?;
/// let endless = std::thread::spawn(move || forest.trees().last());
/// cancel.cancel();
/// assert!(cancel.is_cancelled());
/// assert_eq!(endless.join().unwrap(), Some(Err(Error::Cancelled)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Cancel(Arc<Switch>);

#[derive(Default)]
struct Switch {
    is_triggered: AtomicBool,
    condition: Option<Box<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>>,
}

impl Cancel {
    /// A switch that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// A switch that also counts as triggered whenever `condition` holds, so that stopping needs no
    /// second thread. Work under it stays on the thread that called for it, and asks very often.
    /// Once the condition holds, it must go on holding until that work has ended.
    ///
    /// ```
    /// # use std::time::{Duration, Instant};
    /// # use cyk_forest::{Cancel, Error, Limits, Parser};
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(100))?;
    /// let deadline = Instant::now() + Duration::from_millis(10);
    /// let limits = Limits::default().with_cancel(&Cancel::when(move || Instant::now() > deadline));
    /// assert_eq!(forest.with_limits(limits).trees().last(), Some(Err(Error::Cancelled)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn when(condition: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Cancel(Arc::new(Switch { condition: Some(Box::new(condition)), ..Switch::default() }))
    }

    /// Triggers the switch, for good.
    pub fn cancel(&self) {
        self.0.is_triggered.store(true, Ordering::Relaxed);
    }

    /// Whether the switch has been triggered.
    pub fn is_cancelled(&self) -> bool {
        let Switch { is_triggered, condition } = &*self.0;
        is_triggered.load(Ordering::Relaxed) || condition.as_ref().is_some_and(|holds| holds())
    }

    pub(super) fn has_condition(&self) -> bool {
        self.0.condition.is_some()
    }
}

impl fmt::Debug for Cancel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cancel").field(&self.0.is_triggered).finish()
    }
}
