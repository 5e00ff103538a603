//! The AVX2 forms of the methods of [`Vectors`](super::Vectors), which describe them.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

/// For each set of lanes: their numbers, a byte each.
static PACKINGS: [u64; 256] = {
    let mut lanes: [u64; 256] = [0; 256];
    let mut set: usize = 1;
    while set < 256 {
        lanes[set] = lanes[set & (set - 1)] << 8 | set.trailing_zeros() as u64;
        set += 1;
    }
    lanes
};

#[inline]
#[target_feature(enable = "avx2")]
fn top_bits(lanes: __m256i) -> u8 {
    _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u8
}

#[inline]
#[target_feature(enable = "avx2")]
fn all(word: u32) -> __m256i {
    _mm256_set1_epi32(word as i32)
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn same(a: [u32; 8], b: [u32; 8]) -> u8 {
    top_bits(_mm256_cmpeq_epi32(cast(a), cast(b)))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn candidates(slots: &[u32; 8], tag: u32, mask: u32) -> u8 {
    let slots: __m256i = cast(*slots);
    let differences: __m256i = _mm256_xor_si256(_mm256_andnot_si256(all(mask), slots), all(tag));
    same(cast(_mm256_min_epu32(differences, slots)), [0; 8])
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn set(slots: &mut [u32; 8], lane: usize, slot: u32) {
    let chosen: __m256i = _mm256_cmpeq_epi32(cast([0, 1, 2, 3, 4, 5, 6, 7]), all(lane as u32));
    *slots = cast(_mm256_blendv_epi8(cast(*slots), all(slot), chosen));
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn pack(words: [u32; 8], kept: u8, target: &mut [u32]) {
    let lanes: __m256i =
        _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(PACKINGS[usize::from(kept)] as i64));
    let packed: [u32; 8] = cast(_mm256_permutevar8x32_epi32(cast(words), lanes));
    target[..8].copy_from_slice(&packed);
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn classify(pairs: [u32; 8], table: u32) -> u8 {
    let classes: __m256i = _mm256_min_epu32(cast(pairs), all(2));
    let terms: __m256i = _mm256_sllv_epi32(classes, cast([[3, 1]; 4]));
    let places: __m256i = _mm256_add_epi32(terms, _mm256_shuffle_epi32::<0xB1>(terms));
    top_bits(_mm256_sllv_epi32(all(table), _mm256_sub_epi32(cast([[31, 30]; 4]), places)))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn children(requests: [u32; 4], rows: [u32; 8], starts: [u32; 2]) -> [u32; 8] {
    let requests: __m256i =
        _mm256_permute4x64_epi64::<0x50>(_mm256_castsi128_si256(cast(requests)));
    let is_on_level: __m256i =
        _mm256_cmpeq_epi32(_mm256_max_epu32(requests, cast([starts; 4])), requests);
    cast(_mm256_blendv_epi8(requests, _mm256_shuffle_epi32::<0xD8>(cast(rows)), is_on_level))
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

#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub(super) fn sort(members: &[u32], len: usize, sorted: &mut [u32]) -> usize {
    match len {
        ..=8 => network::<1>(members, len, sorted),
        9..=16 => network::<2>(members, len, sorted),
        _ => network::<4>(members, len, sorted),
    }
}

/// A bitonic sorting network on `R` registers of eight.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn network<const R: usize>(members: &[u32], len: usize, sorted: &mut [u32]) -> usize {
    let (members, sorted) = (&members[..8 * R], &mut sorted[..8 * R + 8]);
    let mut rows: [__m256i; R] = [_mm256_setzero_si256(); R];
    for (at, row) in rows.iter_mut().enumerate() {
        let last: __m256i = _mm256_set1_epi32(len as i32 - 1 - 8 * at as i32);
        let unused: __m256i = _mm256_cmpgt_epi32(_mm256_set_epi32(7, 6, 5, 4, 3, 2, 1, 0), last);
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
        let repeated: __m256i = _mm256_cmpeq_epi32(row, _mm256_blend_epi32::<1>(turned, before));
        // No member has the top bit, and every unused lane does.
        let kept: u8 = !top_bits(_mm256_or_si256(repeated, row));
        pack(cast(row), kept, &mut sorted[count..]);
        (count, before) = (count + kept.count_ones() as usize, turned);
    }
    count
}
