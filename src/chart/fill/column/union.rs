//! The union of sets of starts, 64 cells to a word and several words to a vector.

use pulp::{Arch, Simd, WithSimd};

/// Below this many words, choosing vector instructions costs more than they save.
const FEW_WORDS: usize = 8;

/// Whether `more` has a bit that `known`, of the same length, lacks. In a dense chart it seldom
/// has, so this test is most of a union.
#[inline(always)]
pub(crate) fn adds_any(arch: Arch, known: &[u64], more: &[u64]) -> bool {
    debug_assert_eq!(known.len(), more.len());
    if more.len() < FEW_WORDS {
        return missing(known, more) != 0;
    }
    arch.dispatch(Missing { known, more }) != 0
}

#[inline(always)]
fn missing(known: &[u64], more: &[u64]) -> u64 {
    known.iter().zip(more).fold(0, |missing, (known, more)| missing | (more & !known))
}

struct Missing<'a> {
    known: &'a [u64],
    more: &'a [u64],
}

impl WithSimd for Missing<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        let (known, known_rest) = S::as_simd_u64s(self.known);
        let (more, more_rest) = S::as_simd_u64s(self.more);
        let mut lanes = simd.splat_u64s(0);
        for (&known, &more) in known.iter().zip(more) {
            lanes = simd.or_u64s(lanes, simd.and_u64s(more, simd.not_u64s(known)));
        }
        let lanes = [lanes];
        let words: &[u64] = pulp::bytemuck::cast_slice(&lanes);
        words.iter().fold(missing(known_rest, more_rest), |all, word| all | word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_and_portable_paths_find_a_missing_bit_in_any_word() {
        for arch in [Arch::Scalar, Arch::new()] {
            for words in 1..40 {
                let more: Vec<u64> = (0..words).map(|word| 0b101 << word).collect();
                assert!(!adds_any(arch, &more, &more));
                assert!(!adds_any(arch, &vec![u64::MAX; words], &more));
                for word in 0..words {
                    let mut known = vec![u64::MAX; words];
                    known[word] ^= 0b100 << word;
                    assert!(adds_any(arch, &known, &more), "{word} of {words}");
                }
            }
        }
    }
}
