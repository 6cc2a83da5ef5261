//! The kinds of number that a dense chart is summed in.

use crate::util::magnitude::Magnitude;

/// Numbers that trees can be counted in.
pub(super) trait Arithmetic {
    type Value: Copy;
    /// A value while products are added to it.
    type Sum: Copy;
    const ONE: Self::Value;
    const ZERO: Self::Sum;

    fn add_product(sum: &mut Self::Sum, left: &Self::Value, right: &Self::Value);
    /// Makes room in a sum for more terms.
    fn reduce(&self, sum: &mut Self::Sum);
    /// The value of a sum that has just been reduced.
    fn value(sum: Self::Sum) -> Self::Value;
}

/// Exact below 2^53, and close up to 2^1024.
pub(super) struct Floats;

impl Arithmetic for Floats {
    type Value = f64;
    type Sum = f64;
    const ONE: f64 = 1.0;
    const ZERO: f64 = 0.0;

    #[inline(always)]
    fn add_product(sum: &mut f64, left: &f64, right: &f64) {
        *sum += left * right;
    }

    fn reduce(&self, _: &mut f64) {}

    fn value(sum: f64) -> f64 {
        sum
    }
}

/// Slower than floats, but without their bound.
pub(super) struct Magnitudes;

impl Arithmetic for Magnitudes {
    type Value = Magnitude;
    type Sum = Magnitude;
    const ONE: Magnitude = Magnitude::ONE;
    const ZERO: Magnitude = Magnitude::ZERO;

    #[inline(always)]
    fn add_product(sum: &mut Magnitude, left: &Magnitude, right: &Magnitude) {
        *sum += *left * *right;
    }

    fn reduce(&self, sum: &mut Magnitude) {
        *sum = sum.normal();
    }

    fn value(sum: Magnitude) -> Magnitude {
        sum
    }
}
