//! Vector instructions for the short sets of the subset construction, chosen at run time.
//!
//! A loop over a set of a few members ends in a mispredicted branch. These do a fixed amount of work.
#![allow(unsafe_code)]

/// A set may be read and written this many words past its start.
pub(crate) const OVERREACH: usize = 40;

/// Whether the first `len` words, at most 16, are the same.
#[inline(always)]
pub(super) fn starts_alike(a: &[u32; 16], b: &[u32; 16], len: usize) -> bool {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2.
    let same: u32 = unsafe { x86::same_words(a, b) };
    #[cfg(not(target_arch = "x86_64"))]
    let same: u32 = (0..16).map(|word| u32::from(a[word] == b[word]) << word).sum();
    same.trailing_ones() as usize >= len
}

/// Invariant: exists only if the processor has AVX2, BMI2 and POPCNT.
#[derive(Clone, Copy)]
pub(crate) struct Vectors(());

impl Vectors {
    /// Runs `work`, compiled for the vector instructions if the processor has them.
    #[inline(always)]
    pub(crate) fn with<R>(work: impl FnOnce(Option<Self>) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
        {
            #[target_feature(enable = "avx2,bmi2,popcnt")]
            fn vectorised<R>(work: impl FnOnce(Option<Vectors>) -> R) -> R {
                work(Some(Vectors(())))
            }
            // SAFETY: the features were just detected.
            return unsafe { vectorised(work) };
        }
        work(None)
    }

    /// Sorts the first `len` of `members` into `sorted` without repeats, and returns how many are
    /// left, or `None` if they are too many. No member is zero.
    #[inline(always)]
    pub(crate) fn sort(self, _members: &[u32], _len: usize, _sorted: &mut [u32]) -> Option<usize> {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the invariant.
        return unsafe {
            match _len {
                ..=8 => Some(x86::sort::<1>(_members, _len, _sorted)),
                9..=16 => Some(x86::sort::<2>(_members, _len, _sorted)),
                17..=32 => Some(x86::sort::<4>(_members, _len, _sorted)),
                _ => None,
            }
        };
        #[cfg(not(target_arch = "x86_64"))]
        None
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::{cast, pod_read_unaligned};

    /// For each set of lanes: their numbers, a byte each.
    static LANES: [u64; 256] = {
        let mut lanes: [u64; 256] = [0; 256];
        let mut set: usize = 1;
        while set < 256 {
            lanes[set] = lanes[set & (set - 1)] << 8 | set.trailing_zeros() as u64;
            set += 1;
        }
        lanes
    };

    #[inline]
    #[target_feature(enable = "sse2")]
    pub(super) fn same_words(a: &[u32; 16], b: &[u32; 16]) -> u32 {
        let (a, b): ([__m128i; 4], [__m128i; 4]) = (cast(*a), cast(*b));
        let front = _mm_packs_epi32(_mm_cmpeq_epi32(a[0], b[0]), _mm_cmpeq_epi32(a[1], b[1]));
        let back = _mm_packs_epi32(_mm_cmpeq_epi32(a[2], b[2]), _mm_cmpeq_epi32(a[3], b[3]));
        _mm_movemask_epi8(_mm_packs_epi16(front, back)) as u32
    }

    /// Compares each lane with its partner. The lanes in `UPPER` keep the larger.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn exchange<const UPPER: i32>(lanes: __m256i, partners: __m256i) -> __m256i {
        _mm256_blend_epi32::<UPPER>(
            _mm256_min_epu32(lanes, partners),
            _mm256_max_epu32(lanes, partners),
        )
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn reversed(lanes: __m256i) -> __m256i {
        _mm256_permutevar8x32_epi32(lanes, _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7))
    }

    /// Sorts each half, if it first rises and then falls.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn finish_halves(v: __m256i) -> __m256i {
        let v: __m256i = exchange::<0xCC>(v, _mm256_shuffle_epi32::<0x4E>(v));
        exchange::<0xAA>(v, _mm256_shuffle_epi32::<0xB1>(v))
    }

    /// A bitonic sorting network on `R` registers of eight.
    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn sort<const R: usize>(members: &[u32], len: usize, sorted: &mut [u32]) -> usize {
        let (members, sorted) = (&members[..8 * R], &mut sorted[..8 * R + 8]);
        let mut rows: [__m256i; R] = [_mm256_setzero_si256(); R];
        for (at, row) in rows.iter_mut().enumerate() {
            let last: __m256i = _mm256_set1_epi32(len as i32 - 1 - 8 * at as i32);
            let unused: __m256i =
                _mm256_cmpgt_epi32(_mm256_set_epi32(7, 6, 5, 4, 3, 2, 1, 0), last);
            let v = pod_read_unaligned(bytemuck::cast_slice(&members[8 * at..8 * at + 8]));
            let v: __m256i = _mm256_or_si256(v, unused);
            let v: __m256i = exchange::<0xAA>(v, _mm256_shuffle_epi32::<0xB1>(v));
            let v: __m256i = exchange::<0xCC>(v, _mm256_shuffle_epi32::<0x1B>(v));
            let v: __m256i = exchange::<0xAA>(v, _mm256_shuffle_epi32::<0xB1>(v));
            *row = finish_halves(exchange::<0xF0>(v, reversed(v)));
        }
        for run in [2, 4].into_iter().filter(|&run| run <= R) {
            for rows in rows.chunks_exact_mut(run) {
                for low in 0..run / 2 {
                    let (a, b) = (rows[low], reversed(rows[run - 1 - low]));
                    (rows[low], rows[run - 1 - low]) =
                        (_mm256_min_epu32(a, b), reversed(_mm256_max_epu32(a, b)));
                }
                for pair in rows.chunks_exact_mut(2).filter(|_| run == 4) {
                    (pair[0], pair[1]) =
                        (_mm256_min_epu32(pair[0], pair[1]), _mm256_max_epu32(pair[0], pair[1]));
                }
                for v in rows {
                    *v = finish_halves(exchange::<0xF0>(*v, _mm256_permute4x64_epi64::<0x4E>(*v)));
                }
            }
        }
        let (mut count, mut before) = (0, _mm256_setzero_si256());
        for row in rows {
            let turned = _mm256_permutevar8x32_epi32(row, _mm256_set_epi32(6, 5, 4, 3, 2, 1, 0, 7));
            let repeated: __m256i =
                _mm256_cmpeq_epi32(row, _mm256_blend_epi32::<1>(turned, before));
            // No member has the top bit, and every unused lane does.
            let kept: u8 =
                !_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_or_si256(repeated, row))) as u8;
            let lanes: __m256i =
                _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(LANES[usize::from(kept)] as i64));
            let packed: [u32; 8] = cast(_mm256_permutevar8x32_epi32(row, lanes));
            sorted[count..count + 8].copy_from_slice(&packed);
            (count, before) = (count + kept.count_ones() as usize, turned);
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    #[test]
    fn the_network_agrees_with_the_standard_sort() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for round in 0..4000 {
            let (len, top) = (1 + round % 32, [8, 50, 1 << 31][round % 3]);
            let members: Vec<u32> = (0..40).map(|_| random.random_range(1..top)).collect();
            let mut expected = members[..len].to_vec();
            expected.sort();
            expected.dedup();
            let mut sorted = [0; 40];
            if let Some(count) =
                super::Vectors::with(|vectors| vectors?.sort(&members, len, &mut sorted))
            {
                assert_eq!(sorted[..count], expected);
            }
        }
    }
}
