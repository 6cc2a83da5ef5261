//! `--lines`: sentences stream through all threads, and their results come out in order.
//!
//! Each batch of lines has a short channel of its own for its results, and the writer takes the
//! channels in turn. Every queue is bounded, so memory does not grow with the corpus.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use cyk_forest::{Limit, Limits};
use indicatif::ProgressBar;

use super::batches::{Batch, Batches};
use super::encoding::transcoded;
use super::sentence::Sentence;
use super::source::open;
use super::turn::{Run, Tally};
use crate::output::messages::report;
use crate::output::sinks::stdout;
use crate::output::{Bar, Failure, Result, Stats, Status, timed};

/// Batches are sized to take about this long: enough to be worth handing over, and no more.
const BATCH_TIME: Duration = Duration::from_millis(10);
const LARGEST_BATCH: usize = 1 << 16;
/// Results are handed to the writer in pieces of this many bytes.
const PIECE: usize = 1 << 16;
const BATCHES_PER_THREAD: usize = 16;
const MOST_THREADS: usize = 1024;

enum Message {
    Results(Vec<u8>),
    /// The end of a batch, with its size.
    Done(Tally, usize),
    Unreadable(io::Error),
}

type Work = (Batch, SyncSender<Message>);

pub fn run(
    run: Run<'_>,
    path: &Path,
    threads: Option<NonZeroUsize>,
    limits: &Limits,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let longest_line = usize::try_from(limits.get(Limit::Memory) + 1).unwrap_or(usize::MAX);
    let unreadable = |error: io::Error| Failure::of_file("read", path, &error);
    let mut source = open(path)?;
    if !run.takes_bytes() {
        source = transcoded(source, run.encoding).map_err(unreadable)?;
    }
    let mut batches = Batches::new(source, longest_line);
    let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let mut writer = Writer { out, stats, path, progress: progress_bar(path), status: Status::Yes };
    if threads == 1 {
        while let Some(batch) =
            timed(&mut writer.stats.split, || batches.next(PIECE / 16)).map_err(unreadable)?
        {
            let tally = answer(run, &batch, writer.out)?;
            writer.take(Message::Done(tally, batch.size()))?;
        }
    } else {
        in_parallel(run, batches, threads.min(MOST_THREADS), &mut writer)?;
    }
    Ok(writer.status)
}

fn answer(run: Run<'_>, batch: &Batch, out: &mut dyn Write) -> Result<Tally> {
    let mut tally = Tally::default();
    for (line, number) in batch.lines().zip(batch.lines_before..) {
        run.answer(Sentence::Line(line), Some(number), out, &mut tally)?;
    }
    out.flush()?;
    Ok(tally)
}

fn in_parallel(
    run: Run<'_>,
    mut batches: Batches,
    threads: usize,
    writer: &mut Writer<'_>,
) -> Result<()> {
    let (work_sender, work) = sync_channel::<Option<Work>>(threads * (BATCHES_PER_THREAD + 2));
    let (order_sender, order) = sync_channel::<Receiver<Message>>(threads * BATCHES_PER_THREAD);
    let (work, size) = (Mutex::new(work), Arc::new(AtomicUsize::new(1)));
    let (stop, wanted_size) = (work_sender.clone(), Arc::clone(&size));

    // Not a scoped thread: after a failure, nothing should wait for input that may never come.
    thread::spawn(move || {
        while let Some(batch) = batches.next(wanted_size.load(Ordering::Relaxed)).transpose() {
            let (results, receiver) = sync_channel(4);
            order_sender.send(receiver).ok()?;
            match batch {
                Ok(batch) => work_sender.send(Some((batch, results))).ok()?,
                Err(error) => return results.send(Message::Unreadable(error)).ok(),
            }
        }
        Some(())
    });
    let serve = || {
        while let Some((batch, results)) = work.lock().ok().and_then(|work| work.recv().ok()?) {
            let began = Instant::now();
            let tally = answer(run, &batch, &mut Pieces { bytes: Vec::new(), results: &results });
            let speed = BATCH_TIME.div_duration_f64(began.elapsed()).min(2.0);
            let next_size = (batch.size() as f64 * speed) as usize;
            size.store(next_size.min(LARGEST_BATCH), Ordering::Relaxed);
            if !tally.is_ok_and(|tally| results.send(Message::Done(tally, batch.size())).is_ok()) {
                break;
            }
        }
    };
    thread::scope(|scope| {
        let started = (0..threads)
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, serve).ok())
            .count();
        let written = match started {
            0 => Err(Failure::new("cannot start a thread").with_hint("try --threads 1")),
            _ => order.into_iter().flatten().try_for_each(|message| writer.take(message)),
        };
        // The queue has room for these beyond all the batches that can be under way.
        (0..started).for_each(|_| drop(stop.try_send(None)));
        written
    })
}

/// Collects results, and sends them to the writer a piece at a time.
struct Pieces<'s> {
    bytes: Vec<u8>,
    results: &'s SyncSender<Message>,
}

impl Write for Pieces<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.extend(bytes);
        if self.bytes.len() >= PIECE {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let piece = Message::Results(std::mem::take(&mut self.bytes));
        self.results.send(piece).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

struct Writer<'w> {
    out: &'w mut dyn Write,
    stats: &'w mut Stats,
    path: &'w Path,
    progress: Bar,
    status: Status,
}

impl Writer<'_> {
    fn take(&mut self, message: Message) -> Result<()> {
        match message {
            Message::Results(results) => {
                self.out.write_all(&results)?;
                self.out.flush()?;
            }
            Message::Done(tally, size) => {
                if !tally.notes.is_empty() {
                    self.progress.suspend(|| report::print(&tally.notes));
                }
                self.progress.inc(size as u64);
                self.status = self.status.max(tally.status);
                self.stats.add(&tally.stats);
            }
            Message::Unreadable(error) => return Err(Failure::of_file("read", self.path, &error)),
        }
        Ok(())
    }
}

/// It shows on a terminal, unless the results may be scrolling past there.
fn progress_bar(path: &Path) -> Bar {
    if stdout::is_terminal() || stdout::is_piped() {
        return Bar::new(ProgressBar::hidden(), "");
    }
    match std::fs::metadata(path).ok().filter(std::fs::Metadata::is_file) {
        Some(file) => Bar::new(ProgressBar::new(file.len()), "{wide_bar} {percent}%, {eta} left"),
        None => Bar::new(ProgressBar::no_length(), "{spinner} {bytes} parsed"),
    }
}
