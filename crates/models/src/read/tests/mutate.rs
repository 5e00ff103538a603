//! Random changes to a file.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::ModelError;

/// Replaces a random span by nothing, a random byte, another span, or one of `pieces`.
pub fn mutate(bytes: &mut Vec<u8>, pieces: &[&str], random: &mut ChaCha8Rng) {
    let mut span = || {
        let start = random.random_range(0..=bytes.len());
        let longest = 1 << random.random_range(0..8);
        let end = bytes.len().min(start + random.random_range(0..=longest));
        // Whole tags, lines and values get a mutation past the first checks.
        let mark = *b"<<\n\"'".choose(random).unwrap();
        let snap =
            |at: usize| bytes[at..].iter().position(|&byte| byte == mark).map_or(at, |to| at + to);
        let (from, to) = if random.random() { (snap(start), snap(end)) } else { (start, end) };
        from..to.max(from)
    };
    let (target, source) = (span(), span());
    let insertion = match random.random_range(0..5) {
        0 => Vec::new(),
        1 => vec![random.random()],
        2 => bytes[source].to_vec(),
        _ => pieces.choose(random).unwrap().as_bytes().to_vec(),
    };
    let end = if random.random() { target.end } else { target.start };
    bytes.splice(target.start..end, insertion);
}

pub fn assert_fit_to_show(error: &ModelError) {
    assert!(error.cause.len() < 1000 && !error.cause.contains(char::is_control), "{error}");
}
