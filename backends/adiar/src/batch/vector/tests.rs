use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{LANES, OVERREACH, Vectors};

fn both() -> [Vectors; 2] {
    [Vectors::NONE, Vectors::with(|found| found)]
}

#[test]
fn each_network_agrees_with_the_standard_sort() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for round in 0..4000 {
        let (len, top) = (1 + round % 32, [8, 50, 1 << 31][round % 3]);
        let members: [u32; OVERREACH] = std::array::from_fn(|_| random.random_range(1..top));
        let mut expected = members[..len].to_vec();
        expected.sort();
        expected.dedup();
        for vectors in both() {
            let (mut members, mut sorted) = (members, [0; OVERREACH]);
            let count = vectors.sort(&mut members, len, &mut sorted);
            assert_eq!(sorted[..count], expected);
        }
    }
}

#[test]
fn pairs_are_classified_and_packed_as_one_by_one() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..2000 {
        let words: [u32; LANES] = std::array::from_fn(|_| random.random_range(0..5));
        let (table, kept): (u32, u8) = random.random();
        let packed: Vec<u32> =
            (0..LANES).filter(|at| kept >> at & 1 == 1).map(|at| words[at]).collect();
        for vectors in both() {
            let classes = u32::from(vectors.classify(words, table));
            for (at, &[f, g]) in words.as_chunks().0.iter().enumerate() {
                assert_eq!(classes >> (2 * at) & 3, table >> (8 * f.min(2) + 2 * g.min(2)) & 3);
            }
            let mut target = [0; LANES];
            vectors.pack(words, kept, &mut target);
            assert_eq!(target[..packed.len()], packed);
        }
    }
}

#[test]
fn a_node_below_its_level_is_its_own_child() {
    let rows = [10, 11, 20, 21, 30, 31, 40, 41];
    for vectors in both() {
        let children = |starts| vectors.children([5, 3, 4, 9], rows, starts);
        assert_eq!(children([5, 9]), [10, 3, 11, 3, 4, 40, 4, 41]);
        assert_eq!(children([u32::MAX, 2]), [5, 20, 5, 21, 4, 40, 4, 41]);
    }
}
