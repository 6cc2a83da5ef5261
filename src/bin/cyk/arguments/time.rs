//! The value of `--timeout`.

use std::time::Duration;

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number.and_then(|n| Duration::try_from_secs_f64(n).ok()).ok_or("a time looks like 30 or 0.5")
}
