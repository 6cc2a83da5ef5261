//! `--lines` and `--files`: sentences stream through all threads, and their results come out in order.
//!
//! Each file or batch of lines has a short channel of its own for its results, and the writer takes the
//! channels in turn. Every queue is bounded, so memory does not grow with the corpus.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use cyk_forest::Limit;
use indicatif::ProgressBar;

use super::batches::{Batch, Batches};
use super::encoding::transcoded;
use super::files::{self, Entry, Named};
use super::sentence::Sentence;
use super::source::open;
use super::turn::{Layout, Run, Tally};
use crate::output::messages::report;
use crate::output::sinks::stdout;
use crate::output::{Bar, Failure, Result, Stats, Status, counted, timed};

/// Batches are sized to take about this long: enough to be worth handing over, and no more.
const BATCH_TIME: Duration = Duration::from_millis(10);
const LARGEST_BATCH: usize = 1 << 16;
/// Results are handed to the writer in pieces of this many bytes.
const PIECE: usize = 1 << 16;
const BATCHES_PER_THREAD: usize = 16;
const MOST_THREADS: usize = 1024;

enum Message {
    Results(Vec<u8>),
    /// The end of a task, with its size.
    Done(Tally, usize),
    Unreadable(Failure),
}

enum Task {
    Lines(Batch),
    File(Entry),
}

impl Task {
    /// In the unit of the progress bar.
    fn size(&self) -> usize {
        match self {
            Task::Lines(batch) => batch.size(),
            Task::File(_) => 1,
        }
    }
}

/// Gives the next task. Lines come in a batch of about so many bytes.
type Tasks = Box<dyn FnMut(usize) -> Result<Option<Task>> + Send>;
type Work = (Task, SyncSender<Message>);

pub fn of_lines(
    run: Run<'_>,
    path: &Path,
    threads: Option<NonZeroUsize>,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let longest_line = usize::try_from(run.limits.get(Limit::Memory) + 1).unwrap_or(usize::MAX);
    let owned = path.to_owned();
    let unreadable = move |error: io::Error| Failure::of_file("read", &owned, &error);
    let mut source = open(path)?;
    if !run.takes_bytes() {
        source = transcoded(source, run.encoding).map_err(&unreadable)?;
    }
    let mut batches = Batches::new(source, longest_line);
    let tasks = Box::new(move |size| Ok(batches.next(size).map_err(&unreadable)?.map(Task::Lines)));
    let progress = match std::fs::metadata(path).ok().filter(std::fs::Metadata::is_file) {
        Some(file) => progress_bar(Some(file.len()), "{wide_bar} {percent}%, {eta} left"),
        None => progress_bar(None, "{spinner} {bytes} parsed"),
    };
    let mut writer = Writer { out, stats, progress, statuses: BTreeMap::new() };
    work_through(run, tasks, threads, &mut writer)
}

pub fn of_files(
    run: Run<'_>,
    paths: &[PathBuf],
    threads: Option<NonZeroUsize>,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let mut entries = timed(&mut stats.split, || files::list(paths)).into_iter();
    let total = entries.len();
    if total == 0 {
        return Err(Failure::new("there is no file in the folders of --files"));
    }
    let progress = progress_bar(Some(total as u64), "{wide_bar} {pos} of {len} files, {eta} left");
    let mut writer = Writer { out, stats, progress, statuses: BTreeMap::new() };
    let status = work_through(
        run,
        Box::new(move |_| Ok(entries.next().map(Task::File))),
        threads,
        &mut writer,
    )?;
    writer.progress.finish_and_clear();
    if !run.is_quiet {
        let share = |(status, count): (&Status, &usize)| match status {
            Status::Yes => format!("{count} passed"),
            Status::No => format!("{count} failed"),
            Status::Error => format!("{count} with an error"),
        };
        let shares = Vec::from_iter(writer.statuses.iter().map(share));
        report::note(&format!("{}: {}", counted(total, "file"), shares.join(", ")));
    }
    Ok(status)
}

fn work_through(
    run: Run<'_>,
    mut tasks: Tasks,
    threads: Option<NonZeroUsize>,
    writer: &mut Writer<'_>,
) -> Result<Status> {
    let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    if threads == 1 {
        while let Some(task) = timed(&mut writer.stats.split, || tasks(PIECE / 16))? {
            let tally = answer(run, &task, writer.out)?;
            writer.take(Message::Done(tally, task.size()))?;
        }
    } else {
        in_parallel(run, tasks, threads.min(MOST_THREADS), writer)?;
    }
    Ok(writer.statuses.keys().copied().max().unwrap_or_default())
}

fn answer(run: Run<'_>, task: &Task, out: &mut dyn Write) -> Result<Tally> {
    let mut tally = Tally::default();
    match task {
        Task::Lines(batch) => {
            for (line, number) in batch.lines().zip(batch.lines_before..) {
                run.answer(Ok(Sentence::Line(line)), Some(number), out, &mut tally)?;
            }
        }
        Task::File(Entry { path, fault }) => {
            let name = &path.to_string_lossy();
            let file = match fault {
                Some(error) => Err(Failure::of_file("read", path, error)),
                None => open(path).map(|file| Sentence::File(file, path)),
            };
            let run = Run { name, ..run };
            if run.layout == Layout::Table {
                run.answer(file, None, out, &mut tally)?;
            } else {
                let mut named = Named::new(out, name, run.json);
                run.answer(file, None, &mut named, &mut tally)?;
                named.finish()?;
            }
        }
    }
    out.flush()?;
    Ok(tally)
}

fn in_parallel(
    run: Run<'_>,
    mut tasks: Tasks,
    threads: usize,
    writer: &mut Writer<'_>,
) -> Result<()> {
    let (work_sender, work) = sync_channel::<Option<Work>>(threads * (BATCHES_PER_THREAD + 2));
    let (order_sender, order) = sync_channel::<Receiver<Message>>(threads * BATCHES_PER_THREAD);
    let (work, size) = (Mutex::new(work), Arc::new(AtomicUsize::new(1)));
    let (stop, wanted_size) = (work_sender.clone(), Arc::clone(&size));

    // Not a scoped thread: after a failure, nothing should wait for input that may never come.
    thread::spawn(move || {
        while let Some(task) = tasks(wanted_size.load(Ordering::Relaxed)).transpose() {
            let (results, receiver) = sync_channel(4);
            order_sender.send(receiver).ok()?;
            match task {
                Ok(task) => work_sender.send(Some((task, results))).ok()?,
                Err(error) => return results.send(Message::Unreadable(error)).ok(),
            }
        }
        Some(())
    });
    let serve = || {
        while let Some((task, results)) = work.lock().ok().and_then(|work| work.recv().ok()?) {
            let began = Instant::now();
            let tally = answer(run, &task, &mut Pieces { bytes: Vec::new(), results: &results });
            let speed = BATCH_TIME.div_duration_f64(began.elapsed()).min(2.0);
            let next_size = (task.size() as f64 * speed) as usize;
            size.store(next_size.min(LARGEST_BATCH), Ordering::Relaxed);
            if !tally.is_ok_and(|tally| results.send(Message::Done(tally, task.size())).is_ok()) {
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
    progress: Bar,
    /// How many tasks have ended with each.
    statuses: BTreeMap<Status, usize>,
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
                *self.statuses.entry(tally.status).or_default() += 1;
                self.stats.add(&tally.stats);
            }
            Message::Unreadable(failure) => return Err(failure),
        }
        Ok(())
    }
}

/// It shows on a terminal, unless the results may be scrolling past there.
fn progress_bar(length: Option<u64>, template: &'static str) -> Bar {
    if stdout::is_terminal() || stdout::is_piped() {
        return Bar::new(ProgressBar::hidden(), "");
    }
    Bar::new(length.map_or_else(ProgressBar::no_length, ProgressBar::new), template)
}
