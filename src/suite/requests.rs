//! What a suite asks of Slurm.

use anyhow::Result;
use strata_results::units::parse_size;

use super::field::Field;

/// A suite's `[slurm]` table.
#[derive(Default)]
pub struct Requests {
    /// The bytes of node-local disk.
    pub scratch: Option<u64>,
    /// The suite's own arguments for `sbatch`, which override the script's.
    pub options: Vec<String>,
}

impl Requests {
    pub fn read(table: Field) -> Result<Self> {
        let mut requests = Self::default();
        for field in table.entries(&["scratch", "options"])? {
            match field.key {
                "scratch" => requests.scratch = Some(field.quantity(parse_size)?),
                _ => requests.options = field.each(|item| Ok(item.text()?.to_owned()))?,
            }
        }
        Ok(requests)
    }

    /// The clusters that the options name, in any of `sbatch`'s spellings.
    pub fn clusters(&self) -> Option<&str> {
        let value = |(index, option): (usize, &'_ String)| -> Option<(usize, usize)> {
            let flag =
                ["--clusters", "--cluster", "-M"].into_iter().find(|f| option.starts_with(f))?;
            match &option[flag.len()..] {
                "" => Some((index + 1, 0)),
                rest if rest.starts_with('=') => Some((index, flag.len() + 1)),
                _ => (flag == "-M").then_some((index, flag.len())),
            }
        };
        let (index, start) = self.options.iter().enumerate().filter_map(value).next_back()?;
        Some(&self.options.get(index)?[start..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_are_found_in_every_spelling() {
        let clusters = |options: &str| {
            let options = options.split(' ').map(String::from).collect();
            Requests { scratch: None, options }.clusters().map(String::from)
        };
        for options in ["--clusters=a,b", "-N1 --clusters a,b", "--cluster=a,b", "-Ma,b", "-M a,b"]
        {
            assert_eq!(clusters(options).as_deref(), Some("a,b"), "{options}");
        }
        assert_eq!(clusters("--cluster-constraint=fast --mem=1G"), None);
    }
}
