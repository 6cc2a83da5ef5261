//! Numbers and names as people read them.

use cyk_forest::Forest;

/// `1 tree`, `2 trees`.
pub fn counted(number: impl ToString, noun: &str) -> String {
    let number = number.to_string();
    let plural = if noun.ends_with("sh") { "es" } else { "s" };
    format!("{number} {noun}{}", if number == "1" { "" } else { plural })
}

/// The number of trees, rounded if it is long. One that is past a limit is no failure here.
pub fn how_many(forest: &Forest) -> String {
    const LONGEST: usize = 24;
    match forest.count().map(|count| count.finite().map(ToString::to_string)) {
        Err(_) => "too many trees to count".to_owned(),
        Ok(None) => "infinitely many trees".to_owned(),
        Ok(Some(digits)) if digits.len() <= LONGEST => counted(digits, "tree"),
        Ok(Some(digits)) => {
            format!("about {}.{}e{} trees", &digits[..1], &digits[1..3], digits.len() - 1)
        }
    }
}

/// A weight from its logarithm, which can be far below what a float holds.
pub fn weight(log_weight: f64) -> String {
    if !log_weight.is_finite() {
        return "weight 0".to_owned();
    }
    let exponent = (log_weight / std::f64::consts::LN_10 + 1e-9).floor();
    let mantissa = (log_weight - exponent * std::f64::consts::LN_10).exp();
    if (-3.0..4.0).contains(&exponent) {
        let decimals = (3.0 - exponent) as usize;
        return format!("weight {:.decimals$} (log {log_weight:.4})", log_weight.exp());
    }
    format!("weight {mantissa:.3}e{exponent} (log {log_weight:.4})")
}

pub fn weight_in_words(rank: usize, log_weight: f64, log_total: f64) -> String {
    let share = log_total
        .is_finite()
        .then(|| format!(", {:.1}% of the total", 100.0 * (log_weight - log_total).exp()));
    format!("tree {rank} has the {}{}", weight(log_weight), share.unwrap_or_default())
}

/// A name as a shell would take it for one argument.
pub fn shell_word(name: &str) -> String {
    match name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) {
        true => name.to_owned(),
        false => format!("'{}'", name.replace('\'', r"'\''")),
    }
}
