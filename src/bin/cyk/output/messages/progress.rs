//! Showing on a terminal that work goes on.
//!
//! Whenever the terminal has been still for a second, a line says what the command is doing. It is
//! wiped before anything else is written. Work with a measure of its own shows a [`Bar`] instead.

use std::io::{self, IsTerminal};
use std::ops::Deref;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cyk_forest::{Limits, Meter};
use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

struct Screen {
    line: Option<ProgressBar>,
    last_written: Option<Instant>,
    /// Whether the last output did not end its line, or is in the hands of another program.
    is_taken: bool,
    pauses: usize,
}

static SCREEN: Mutex<Screen> =
    Mutex::new(Screen { line: None, last_written: None, is_taken: false, pauses: 0 });

fn screen() -> MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Screen {
    fn wipe(&mut self) {
        self.line.take().into_iter().for_each(|line| line.finish_and_clear());
        self.last_written = Some(Instant::now());
    }

    fn tick(&mut self, meter: &Meter, began: Instant) {
        if self.is_taken
            || self.pauses > 0
            || self.last_written.unwrap_or(began).elapsed() < PATIENCE
        {
            return;
        }
        let line =
            self.line.get_or_insert_with(|| styled(ProgressBar::no_length(), "{spinner} {msg}"));
        let work = match meter.read() {
            Some((stage, share)) => format!("{stage}, {}%", (100.0 * share) as u32),
            None => "working".to_owned(),
        };
        line.set_message(format!("{work}, {}s", began.elapsed().as_secs()));
        line.tick();
    }
}

/// Starts to watch the work under these limits, if standard error is a terminal.
pub fn watched(limits: Limits) -> Limits {
    if !io::stderr().is_terminal() {
        return limits;
    }
    let (meter, began) = (Meter::new(), Instant::now());
    let limits = limits.with_meter(&meter);
    // Without a thread the work is done all the same.
    let _ = std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(TICK);
            screen().tick(&meter, began);
        }
    });
    limits
}

/// Writes what may appear on the terminal. `write` also says whether a line can follow it there.
pub fn writing<T>(write: impl FnOnce() -> (T, Option<bool>)) -> T {
    let mut screen = screen();
    screen.wipe();
    let (written, is_free) = write();
    screen.is_taken = is_free.map_or(screen.is_taken, |is_free| !is_free);
    written
}

/// No line is shown until this is dropped.
pub struct Pause(());

pub fn pause() -> Pause {
    let mut screen = screen();
    screen.wipe();
    screen.pauses += 1;
    Pause(())
}

impl Drop for Pause {
    fn drop(&mut self) {
        let mut screen = screen();
        screen.wipe();
        screen.pauses -= 1;
    }
}

/// A bar that keeps moving, if standard error is a terminal, until it is dropped.
pub struct Bar {
    bar: ProgressBar,
    _pause: Option<Pause>,
}

impl Bar {
    pub fn new(bar: ProgressBar, template: &'static str) -> Bar {
        let (_pause, bar) = ((!bar.is_hidden()).then(pause), styled(bar, template));
        if !bar.is_hidden() {
            bar.tick();
            bar.enable_steady_tick(TICK);
        }
        Bar { bar, _pause }
    }
}

impl Deref for Bar {
    type Target = ProgressBar;

    fn deref(&self) -> &ProgressBar {
        &self.bar
    }
}

fn styled(bar: ProgressBar, template: &'static str) -> ProgressBar {
    bar.with_style(ProgressStyle::with_template(template).expect("the template is well formed"))
}
