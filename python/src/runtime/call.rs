//! Calls into the library, which Ctrl-C, a time limit or a callback's exception can stop.
//!
//! The library asks [`should_stop`] as it works. Now and then that lets Python run its signal
//! handlers, and an exception from one is kept until the call ends. That needs no thread in the
//! background, which a forked process would lack.

use std::cell::{Cell, RefCell};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use cyk_forest::Cancel;
use pyo3::exceptions::{PyRuntimeError, PyTimeoutError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::Fault;

/// Running the handlers needs the GIL, for which a busy thread makes us wait.
const BETWEEN_SIGNALS: Duration = Duration::from_millis(50);
/// While so many questions take less than a `MOMENT`, the clock is read only once for them all.
const QUICK_QUESTIONS: u32 = 16;
const MOMENT: Duration = Duration::from_micros(200);
/// A loop that holds the GIL lets go of it after so many rounds.
pub const ROUNDS_PER_TURN: usize = 1 << 14;

#[derive(Clone, Copy)]
struct Times {
    began: Instant,
    clock_read: Instant,
    signals_handled: Instant,
}

thread_local! {
    /// Those of the innermost call on this thread, if there is one.
    static TIMES: Cell<Option<Times>> = const { Cell::new(None) };
    static QUESTIONS_TO_SKIP: Cell<u32> = const { Cell::new(0) };
    /// Why that call must stop.
    static REASON: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Runs some work without the GIL.
pub fn run<T: Send, E: Fault + Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, E> + Send,
) -> PyResult<T> {
    run_with_gil(py, || py.detach(work))
}

/// Runs work that calls Python all the time.
pub fn run_with_gil<T, E: Fault>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, E>,
) -> PyResult<T> {
    // `list` takes from an iterator without looking for signals itself.
    py.check_signals()?;
    let now = Instant::now();
    let outer = TIMES.replace(Some(Times { began: now, clock_read: now, signals_handled: now }));
    QUESTIONS_TO_SKIP.set(0);
    let result = work();
    TIMES.set(outer);
    match REASON.take() {
        Some(reason) => Err(reason),
        None => result.map_err(|fault| fault.into_exception(py)),
    }
}

/// Runs work that cannot be stopped. After Ctrl-C it is left to finish by itself.
pub fn run_aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (outlet, result) = channel();
    std::thread::Builder::new().spawn(move || drop(outlet.send(work())))?;
    py.detach(move || {
        loop {
            match result.recv_timeout(BETWEEN_SIGNALS) {
                Ok(value) => return Ok(value),
                Err(RecvTimeoutError::Timeout) => handle_signals()?,
                Err(_) => return Err(PyRuntimeError::new_err("the work ended without a result")),
            }
        }
    })
}

/// Runs work on threads of its own, since a forked process has lost those of the global pool. They
/// cannot ask for signals, so this thread does, and then triggers the switch that the work is given.
pub fn run_on_all_cores<T: Send, E: Fault + Send>(
    py: Python<'_>,
    own: &Cancel,
    work: impl FnOnce(&Cancel) -> Result<T, E> + Send,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    run(py, || {
        let (switch, (outlet, result)) = (&Cancel::new(), channel());
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(outlet.send(work(switch))));
            loop {
                match result.recv_timeout(BETWEEN_SIGNALS) {
                    Err(RecvTimeoutError::Timeout) if own.is_cancelled() => switch.cancel(),
                    Err(RecvTimeoutError::Timeout) => {}
                    finished => return finished.ok(),
                }
            }
        })
        .expect("the scope passes on a panic of the work")
    })
}

/// Gives signals and other threads a turn now and then, in a loop that has `done` so many rounds
/// with the GIL.
pub fn take_turns(py: Python<'_>, done: usize) -> PyResult<()> {
    if done > 0 && done.is_multiple_of(ROUNDS_PER_TURN) {
        py.detach(|| ());
        py.check_signals()?;
    }
    Ok(())
}

/// A list that can be long.
pub fn list<'py>(
    py: Python<'py>,
    items: impl IntoIterator<Item = impl IntoPyObject<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for (done, item) in items.into_iter().enumerate() {
        take_turns(py, done)?;
        list.append(item)?;
    }
    Ok(list)
}

/// The value of a callback. If that raises, the call stops with its exception, and no more are made.
pub fn call_back<T>(callback: impl FnOnce() -> PyResult<T>) -> Option<T> {
    if REASON.with_borrow(Option::is_some) {
        return None;
    }
    callback()
        .map_err(|reason| {
            REASON.set(Some(reason));
            QUESTIONS_TO_SKIP.set(0);
        })
        .ok()
}

/// Whether the call on this thread must stop, given the time that it may take.
pub fn should_stop(longest: Option<Duration>) -> bool {
    if let Some(left) = QUESTIONS_TO_SKIP.get().checked_sub(1) {
        QUESTIONS_TO_SKIP.set(left);
        return false;
    }
    let Some(mut times) = TIMES.get() else { return false };
    let look = || {
        let now = Instant::now();
        if let Some(longest) = longest.filter(|&longest| now - times.began > longest) {
            let seconds = longest.as_secs_f64();
            return Err(PyTimeoutError::new_err(format!(
                "the limit of {seconds} seconds has passed"
            )));
        }
        if now - times.signals_handled > BETWEEN_SIGNALS {
            handle_signals()?;
            times.signals_handled = Instant::now();
        }
        QUESTIONS_TO_SKIP.set(if now - times.clock_read < MOMENT { QUICK_QUESTIONS } else { 0 });
        TIMES.set(Some(Times { clock_read: now, ..times }));
        Ok(())
    };
    call_back(look).is_none()
}

/// A daemon thread can still be at work when the interpreter has gone.
fn handle_signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}
