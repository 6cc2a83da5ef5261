//! Non-negative numbers of any size, to the precision of an `f64`.

use std::ops::{Add, AddAssign, Mul};

/// `fraction * 2^exponent`. Sums of these cost no logarithm, and products do not underflow.
/// Zero times infinity is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Magnitude {
    fraction: f64,
    /// A whole number. It is a float because a grammar of 80 rules can make it 2^80.
    exponent: f64,
}

const EXPONENT_BIAS: i64 = 1023;
const FRACTION_BITS: u32 = 52;

/// `2^exponent`, for an exponent that is clamped to what an `f64` holds.
#[inline(always)]
fn power_of_two(exponent: f64) -> f64 {
    let biased = (exponent as i64).clamp(1 - EXPONENT_BIAS, EXPONENT_BIAS) + EXPONENT_BIAS;
    f64::from_bits((biased as u64) << FRACTION_BITS)
}

impl Magnitude {
    pub(crate) const ZERO: Magnitude = Magnitude { fraction: 0.0, exponent: 0.0 };
    pub(crate) const ONE: Magnitude = Magnitude { fraction: 1.0, exponent: 0.0 };
    pub(crate) const INFINITE: Magnitude = Magnitude { fraction: f64::INFINITY, exponent: 0.0 };

    pub(crate) fn new(value: f64) -> Magnitude {
        // Scaling first lifts a subnormal value to where its exponent can be read.
        let shift = if value < 1.0 { 64.0 } else { 0.0 };
        Magnitude { fraction: value * power_of_two(shift), exponent: -shift }.normal()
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
        if !self.fraction.is_normal() {
            return self;
        }
        let bits = self.fraction.to_bits();
        let shift = (bits >> FRACTION_BITS) as i64 - EXPONENT_BIAS;
        let fraction = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits());
        Magnitude { fraction, exponent: self.exponent + shift as f64 }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    pub(crate) fn is_infinite(self) -> bool {
        self.fraction.is_infinite()
    }

    pub(crate) fn log2(self) -> f64 {
        self.fraction.log2() + self.exponent
    }

    /// This over another number, which is finite and not zero.
    pub(crate) fn ratio(self, other: Magnitude) -> f64 {
        let quotient = Magnitude { fraction: self.fraction / other.fraction, ..self };
        (quotient.log2() - other.exponent).exp2()
    }
}

impl Add for Magnitude {
    type Output = Magnitude;

    #[inline(always)]
    fn add(self, other: Magnitude) -> Magnitude {
        let other_leads = self.is_zero() || (other.exponent > self.exponent && !other.is_zero());
        let (large, small) = if other_leads { (other, self) } else { (self, other) };
        let aligned = small.fraction * power_of_two(small.exponent - large.exponent);
        Magnitude { fraction: large.fraction + aligned, exponent: large.exponent }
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
        let fraction = self.fraction * other.fraction;
        if fraction.is_nan() {
            return Magnitude::ZERO;
        }
        Magnitude { fraction, exponent: self.exponent + other.exponent }
    }
}
