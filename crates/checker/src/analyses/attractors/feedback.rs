//! Finds a *negative feedback vertex set* of a regulatory graph: genes without which it has no cycle
//! with an odd number of negative arcs.

/// Whether a rise of a regulator raises or lowers the level that its target aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Positive,
    Negative,
}

/// An influence on a gene. A regulator that can work either way has two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub from: usize,
    pub sign: Sign,
}

/// Says of each gene whether it is in the set. `regulators` has the arcs into each gene.
///
/// The genes are put back into an empty graph, those with the fewest paths through them first. One that
/// would close a negative cycle stays out. So the set has no needless gene, but may not be the smallest.
pub fn negative_feedback_set(regulators: &[Vec<Arc>]) -> Vec<bool> {
    let mut targets: Vec<usize> = vec![0; regulators.len()];
    regulators.iter().flatten().for_each(|arc| targets[arc.from] += 1);
    let mut genes: Vec<usize> = (0..regulators.len()).collect();
    genes.sort_by_key(|&gene| regulators[gene].len() * targets[gene]);
    let mut is_out: Vec<bool> = vec![true; regulators.len()];
    // For each gene and each parity, the last gene that it was found to influence with that parity.
    let mut seen: Vec<[Option<usize>; 2]> = vec![[None; 2]; regulators.len()];
    for gene in genes {
        is_out[gene] = false;
        let mut open: Vec<(usize, bool)> = vec![(gene, false)];
        while let Some((target, is_odd)) = open.pop().filter(|_| seen[gene][1] != Some(gene)) {
            for arc in regulators[target].iter().filter(|arc| !is_out[arc.from]) {
                let is_odd = is_odd != (arc.sign == Sign::Negative);
                if seen[arc.from][usize::from(is_odd)].replace(gene) != Some(gene) {
                    open.push((arc.from, is_odd));
                }
            }
        }
        is_out[gene] = seen[gene][1] == Some(gene);
    }
    is_out
}

#[cfg(test)]
mod tests {
    use super::Sign::{Negative, Positive};
    use super::*;

    fn set(arcs: &[(usize, Sign, usize)]) -> Vec<usize> {
        let mut regulators: Vec<Vec<Arc>> = vec![Vec::new(); 3];
        arcs.iter().for_each(|&(from, sign, to)| regulators[to].push(Arc { from, sign }));
        let is_out = negative_feedback_set(&regulators);
        (0..3).filter(|&gene| is_out[gene]).collect()
    }

    #[test]
    fn only_negative_cycles_are_broken_and_at_the_gene_that_they_share() {
        assert_eq!(set(&[(0, Negative, 1), (1, Negative, 0), (2, Positive, 2)]), [0; 0]);
        assert_eq!(set(&[(0, Negative, 1), (1, Negative, 0), (2, Negative, 2)]), [2]);
        let two_loops = [(1, Negative, 0), (0, Positive, 1), (1, Positive, 2), (2, Negative, 1)];
        assert_eq!(set(&two_loops), [1]);
    }
}
