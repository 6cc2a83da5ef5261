//! Non-negative numbers of any size, to the precision of an `f64`.

use std::ops::{Add, AddAssign, Div, Mul};

use rand::{Rng, RngExt};

/// `fraction * 2^exponent`. Sums of these cost no logarithm, and products do not underflow.
/// Zero times infinity is zero. Neither sums nor products branch, so loops over them vectorise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Magnitude {
    /// At least 1. It means nothing if the exponent is infinite.
    fraction: f64,
    /// A whole number, or infinite for zero and infinity. It is a float because a grammar of 80
    /// rules can make it 2^80.
    exponent: f64,
}

const EXPONENT_BIAS: i64 = 1023;
const FRACTION_BITS: u32 = 52;

/// `2^exponent`, or 0 if that is too small for an `f64` or the exponent is not a number.
#[inline(always)]
fn power_of_two(exponent: f64) -> f64 {
    // Adding 2^52 moves a whole number into the lowest bits.
    let biased = greater(exponent, -EXPONENT_BIAS as f64) + (EXPONENT_BIAS + (1 << 52)) as f64;
    f64::from_bits(biased.to_bits() << FRACTION_BITS)
}

/// The second, if the first is not a number. Unlike `f64::max`, this is one instruction.
#[inline(always)]
pub(crate) fn greater(first: f64, second: f64) -> f64 {
    if first > second { first } else { second }
}

impl Magnitude {
    pub(crate) const ZERO: Magnitude = Magnitude { fraction: 0.0, exponent: f64::NEG_INFINITY };
    pub(crate) const ONE: Magnitude = Magnitude { fraction: 1.0, exponent: 0.0 };
    pub(crate) const INFINITE: Magnitude = Magnitude { fraction: 1.0, exponent: f64::INFINITY };

    pub(crate) fn new(value: f64) -> Magnitude {
        // Scaling first lifts a subnormal value to where its exponent can be read.
        let shift = if value < 1.0 { 64.0 } else { 0.0 };
        match value {
            0.0 => Magnitude::ZERO,
            f64::INFINITY => Magnitude::INFINITE,
            _ => Magnitude { fraction: value * power_of_two(shift), exponent: -shift }.normal(),
        }
    }

    /// The number with this natural logarithm, which is below infinity.
    pub(crate) fn exp(logarithm: f64) -> Magnitude {
        let log2 = logarithm * std::f64::consts::LOG2_E;
        match log2.floor() {
            f64::NEG_INFINITY => Magnitude::ZERO,
            exponent => Magnitude { fraction: (log2 - exponent).exp2(), exponent },
        }
    }

    /// The same number with a fraction near 1, which a long run of products needs now and then.
    #[inline(always)]
    pub(crate) fn normal(self) -> Magnitude {
        let bits = self.fraction.to_bits();
        let shift = (bits >> FRACTION_BITS) as i64 - EXPONENT_BIAS;
        let fraction = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits());
        Magnitude { fraction, exponent: self.exponent + shift as f64 }
    }

    /// Its fraction, if it had this exponent, which is not below its own.
    #[inline(always)]
    fn fraction_at(self, exponent: f64) -> f64 {
        self.fraction * power_of_two(self.exponent - exponent)
    }

    pub(crate) fn is_zero(self) -> bool {
        self.exponent == f64::NEG_INFINITY
    }

    pub(crate) fn is_infinite(self) -> bool {
        self.exponent == f64::INFINITY
    }

    pub(crate) fn log2(self) -> f64 {
        if self.exponent.is_finite() { self.fraction.log2() + self.exponent } else { self.exponent }
    }

    /// The bits of its whole part, if it is [normal](Self::normal).
    pub(crate) fn most_bits(self) -> f64 {
        self.exponent + 1.0
    }

    /// The number itself, if it is [normal](Self::normal) and below 2^53, where floats are exact.
    pub(crate) fn exact(self) -> Option<u64> {
        (self.exponent < 53.0).then(|| (self.fraction * power_of_two(self.exponent)) as u64)
    }

    /// The nearest `f64`, which can be zero or infinite where this is not.
    pub(crate) fn nearest(self) -> f64 {
        let Magnitude { fraction, exponent } = self.normal();
        // Two steps reach the subnormal numbers, and overflow to infinity.
        let exponent = exponent.clamp(-2000.0, 2000.0);
        let half = (exponent / 2.0).floor();
        fraction * power_of_two(half) * power_of_two(exponent - half)
    }

    /// Draws one of some choices by their weights, whose `total` is finite and not zero.
    pub(crate) fn draw<T, R: Rng + ?Sized>(
        choices: impl Iterator<Item = (T, Magnitude)>,
        total: Magnitude,
        rng: &mut R,
    ) -> Option<T> {
        let mut rest: f64 = rng.random();
        let mut drawn = None;
        // If rounding leaves something over, that goes to the last.
        for (choice, weight) in choices.filter(|it| !it.1.is_zero()) {
            drawn = Some(choice);
            rest -= weight.ratio(total);
            if rest < 0.0 {
                break;
            }
        }
        drawn
    }

    /// This over another number, which is finite and not zero.
    pub(crate) fn ratio(self, other: Magnitude) -> f64 {
        (self / other).nearest()
    }
}

impl Default for Magnitude {
    fn default() -> Magnitude {
        Magnitude::ZERO
    }
}

/// The divisor is finite and not zero.
impl Div for Magnitude {
    type Output = Magnitude;

    fn div(self, other: Magnitude) -> Magnitude {
        let fraction = self.fraction / other.fraction;
        Magnitude { fraction, exponent: self.exponent - other.exponent }.normal()
    }
}

impl Add for Magnitude {
    type Output = Magnitude;

    #[inline(always)]
    fn add(self, other: Magnitude) -> Magnitude {
        let exponent = greater(other.exponent, self.exponent);
        Magnitude { fraction: self.fraction_at(exponent) + other.fraction_at(exponent), exponent }
    }
}

impl AddAssign for Magnitude {
    #[inline(always)]
    fn add_assign(&mut self, other: Magnitude) {
        *self = *self + other;
    }
}

impl Mul for Magnitude {
    type Output = Magnitude;

    #[inline(always)]
    fn mul(self, other: Magnitude) -> Magnitude {
        let exponent = greater(self.exponent + other.exponent, f64::NEG_INFINITY);
        Magnitude { fraction: self.fraction * other.fraction, exponent }
    }
}

/// Several magnitudes, laid out for vector instructions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MagnitudeLanes<const N: usize> {
    fractions: [f64; N],
    exponents: [f64; N],
}

impl<const N: usize> MagnitudeLanes<N> {
    pub(crate) const ZERO: Self =
        MagnitudeLanes { fractions: [0.0; N], exponents: [f64::NEG_INFINITY; N] };

    #[inline(always)]
    pub(crate) fn get(&self, lane: usize) -> Magnitude {
        Magnitude { fraction: self.fractions[lane], exponent: self.exponents[lane] }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, lane: usize, to: Magnitude) {
        (self.fractions[lane], self.exponents[lane]) = (to.fraction, to.exponent);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_and_infinity_behave_in_sums_and_products() {
        let [zero, tiny, three, infinite] = [0.0, 5e-324, 3.0, f64::INFINITY].map(Magnitude::new);
        assert!((zero * infinite).is_zero() && (zero + zero).normal().is_zero());
        assert!((infinite + three).normal().is_infinite() && (tiny * infinite).is_infinite());
        assert_eq!((infinite + infinite).log2(), f64::INFINITY);
        assert_eq!((zero * infinite + three * three + tiny).normal().exact(), Some(9));
        assert_eq!((tiny * tiny + zero).log2(), -2148.0);
    }

    #[test]
    fn a_float_comes_back_exactly() {
        for value in [0.0, 5e-324, 0.3, 1.0, f64::MAX, f64::INFINITY] {
            assert_eq!(Magnitude::new(value).nearest(), value);
        }
    }
}
