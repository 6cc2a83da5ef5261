//! Surprisal, training, weighted samples and treebanks, against brute force and known answers.

#[allow(dead_code)]
#[path = "../oracle/naive.rs"]
mod naive;
mod prefixes;
#[allow(dead_code, reason = "the oracle tests use the rest")]
#[path = "../oracle/random.rs"]
mod random;
mod samples;
#[path = "../support/mod.rs"]
mod support;
mod training;
mod treebank;

#[track_caller]
fn assert_near(got: impl IntoIterator<Item = f64>, wanted: &[f64], tolerance: f64) {
    let got = Vec::from_iter(got);
    let is_near = |(one, other): (&f64, &f64)| one == other || (one - other).abs() <= tolerance;
    assert!(
        got.len() == wanted.len() && got.iter().zip(wanted).all(is_near),
        "{got:?} for {wanted:?}"
    );
}
