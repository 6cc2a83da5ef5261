//! Near misses, for "did you mean".

/// The candidate that `word` is most likely a misspelling of, if any is close.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let folded = word.to_lowercase();
    let length = folded.chars().count();
    if length > LONGEST {
        return None;
    }
    // Any two very short words are close, so those may differ in case only.
    let allowed = (length / 3).min(3);
    candidates
        .into_iter()
        .filter(|&other| other != word && other.chars().count().abs_diff(length) <= allowed)
        .map(|other| (strsim::osa_distance(&folded, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, other)| other)
}
