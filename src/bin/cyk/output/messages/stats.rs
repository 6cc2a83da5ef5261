//! The figures behind `--stats`.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub read: Duration,
    pub prepare: Duration,
    pub split: Duration,
    pub parse: Duration,
    pub answer: Duration,
    pub chart_bytes: usize,
}

/// Does some work, and adds its time to a total.
pub fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let result = work();
    *total += began.elapsed();
    result
}

impl Stats {
    pub fn note_chart(&mut self, bytes: usize) {
        self.chart_bytes = self.chart_bytes.max(bytes);
    }

    /// Adds the figures of more sentences or grammars.
    pub fn add(&mut self, more: &Stats) {
        self.read += more.read;
        self.prepare += more.prepare;
        self.split += more.split;
        self.parse += more.parse;
        self.answer += more.answer;
        self.note_chart(more.chart_bytes);
    }

    pub fn to_json(self) -> Value {
        json!({
            "read_s": self.read.as_secs_f64(),
            "prepare_s": self.prepare.as_secs_f64(),
            "split_s": self.split.as_secs_f64(),
            "parse_s": self.parse.as_secs_f64(),
            "answer_s": self.answer.as_secs_f64(),
            "chart_bytes": self.chart_bytes,
        })
    }
}
