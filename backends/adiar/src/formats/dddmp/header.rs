//! Reads the header of a DDDMP file, and checks that its lists agree.

use std::collections::HashMap;
use std::io;

use super::Dddmp;
use super::input::{Input, on_line};
use crate::formats::source::excerpt;
use crate::{MAX_VARIABLES, Var};

pub(super) struct Header {
    pub(super) is_binary: bool,
    pub(super) nodes: u64,
    /// The levels that occur, ascending. A node names its variable by a position in this list.
    pub(super) support: Vec<Var>,
    /// The node of each root, which is negative if it is complemented.
    pub(super) roots: Vec<i64>,
    /// Everything but the roots.
    pub(super) content: Dddmp,
}

/// The values of the keys, as the file gives them.
#[derive(Default)]
struct Keys {
    /// The line of each key.
    lines: HashMap<String, u64>,
    numbers: HashMap<String, u64>,
    names: HashMap<String, Vec<String>>,
    ids: Vec<Var>,
    levels: Vec<Var>,
    roots: Vec<i64>,
    is_binary: bool,
    is_version_3: bool,
}

impl Header {
    /// Reads up to and including the line `.nodes`.
    pub(super) fn read(input: &mut Input) -> io::Result<Self> {
        let mut keys = Keys::default();
        while !keys.lines.contains_key(".nodes") {
            let longest = [".nvars", ".nroots"].map(|key| keys.numbers.get(key).copied());
            if !input.advance(longest.into_iter().flatten().max().unwrap_or(0))? {
                let cause = match keys.lines.is_empty() {
                    true => "the file is empty",
                    false => "the file ends before `.nodes`; it looks cut short",
                };
                return Err(input.error(cause.into()));
            }
            keys.add(input)?;
        }
        keys.check()
    }
}

impl Keys {
    fn add(&mut self, input: &Input) -> io::Result<()> {
        let mut words = input.words();
        let word = words.next().unwrap_or_default();
        let key = String::from_utf8_lossy(word).to_lowercase();
        let values: Vec<&[u8]> = words.collect();
        let fault = |cause: String| Err(input.error(cause));
        if self.lines.is_empty() && key != ".ver" {
            return fault(format!(
                "expected `.ver`, found {}: this is no DDDMP file",
                excerpt(word)
            ));
        }
        let value = values.first().map(|value| value.to_ascii_uppercase()).unwrap_or_default();
        match (key.as_str(), &value[..]) {
            (".ver", b"DDDMP-1.0" | b"DDDMP-2.0" | b"DDDMP-3.0") => {
                self.is_version_3 = value == b"DDDMP-3.0";
            }
            (".mode", b"A" | b"B") => self.is_binary = value == b"B",
            (".ver" | ".mode", _) => {
                return fault(format!("`{key}` {} is unknown", excerpt(&value)));
            }
            (".nnodes" | ".nvars" | ".nsuppvars" | ".nroots", _) => {
                self.numbers.insert(key.clone(), input.number(&values.join(&b' '))?);
            }
            (".varnames" | ".suppvarnames" | ".orderedvarnames" | ".rootnames", _) => {
                let names = values.iter().map(|name| String::from_utf8_lossy(name).into_owned());
                self.names.insert(key.clone(), names.collect());
            }
            (".ids", _) => self.ids = numbers(input, &values)?,
            (".permids", _) => self.levels = numbers(input, &values)?,
            (".rootids", _) => self.roots = numbers(input, &values)?,
            (".varinfo" | ".dd" | ".bdd" | ".auxids" | ".nodes", _) => {}
            (".add", _) => return fault("the file holds an ADD, and only BDDs are read".into()),
            _ => return fault(format!("{} is no key of a header", excerpt(word))),
        }
        match self.lines.insert(key, input.line) {
            Some(first) => fault(format!("{} is also on line {first}", excerpt(word))),
            None => Ok(()),
        }
    }

    /// An error on the line of `key`, or at the end of the header if it has none.
    fn error(&self, key: &str, cause: &str) -> io::Error {
        let line = self.lines.get(key).unwrap_or(&self.lines[".nodes"]);
        on_line(*line, format!("`{key}` {cause}"))
    }

    fn require(&self, holds: bool, key: &str, otherwise: &str) -> io::Result<()> {
        if holds { Ok(()) } else { Err(self.error(key, otherwise)) }
    }

    fn number(&self, key: &str) -> io::Result<u64> {
        self.numbers.get(key).copied().ok_or_else(|| self.error(key, "is missing"))
    }

    fn check_length(&self, key: &str, length: usize, count_key: &str) -> io::Result<()> {
        let count = self.number(count_key)?;
        let cause = format!("has {length} entries, but `{count_key}` is {count}");
        self.require(length as u64 == count, key, &cause)
    }

    /// The names under `key`, if it is there.
    fn take_names(&mut self, key: &str, count_key: &str) -> io::Result<Option<Vec<String>>> {
        let Some(names) = self.names.remove(key) else { return Ok(None) };
        self.check_length(key, names.len(), count_key)?;
        Ok(Some(names))
    }

    fn check(mut self) -> io::Result<Header> {
        let (nodes, variables) = (self.number(".nnodes")?, self.number(".nvars")?);
        let limit = format!("is above the engine's limit of {MAX_VARIABLES}");
        self.require(variables <= MAX_VARIABLES.into(), ".nvars", &limit)?;
        let mut support = Vec::new();
        for (key, list) in [(".ids", &self.ids), (".permids", &self.levels)] {
            self.check_length(key, list.len(), ".nsuppvars")?;
            support.clone_from(list);
            support.sort_unstable();
            self.require(support.is_sorted_by(|a, b| a < b), key, "has a number twice")?;
            let fits = support.last().is_none_or(|&last| u64::from(last) < variables);
            self.require(fits, key, "has a number that is not below `.nvars`")?;
        }
        self.check_length(".rootids", self.roots.len(), ".nroots")?;
        let exist = self.roots.iter().all(|root| (1..=nodes).contains(&root.unsigned_abs()));
        self.require(exist, ".rootids", "has a number that is not from 1 to `.nnodes`")?;

        let mut content = Dddmp::new(Vec::new(), variables as u32);
        content.root_names = self.take_names(".rootnames", ".nroots")?.unwrap_or_default();
        content.ids = self.ids_by_level(content.variables);
        content.variable_names = self.names_by_level(&content)?;
        let Self { is_binary, roots, .. } = self;
        Ok(Header { is_binary, nodes, support, roots, content })
    }

    fn ids_by_level(&self, variables: u32) -> Vec<Var> {
        if self.ids == self.levels {
            return Vec::new();
        }
        let stated: HashMap<Var, Var> = self.levels.iter().copied().zip(self.ids.clone()).collect();
        let mut used = self.ids.clone();
        used.sort_unstable();
        let mut unused = (0..variables).filter(|id| used.binary_search(id).is_err());
        let id = |level: Var| stated.get(&level).copied().or_else(|| unused.next());
        (0..variables).filter_map(id).collect()
    }

    /// Joins the three lists in which a file may name its variables.
    fn names_by_level(&mut self, content: &Dddmp) -> io::Result<Vec<String>> {
        let mut names = self.take_names(".orderedvarnames", ".nvars")?;
        // `.varnames` lists all variables by id in version 3.0, and only the support before that.
        if self.is_version_3
            && let Some(mut by_id) = self.take_names(".varnames", ".nvars")?
        {
            let id = |level: usize| content.ids.get(level).map_or(level, |&id| id as usize);
            let by_level = (0..by_id.len()).map(|level| std::mem::take(&mut by_id[id(level)]));
            names = names.or(Some(by_level.collect()));
        }
        for key in [".suppvarnames", ".varnames"] {
            let Some(of_support) = self.take_names(key, ".nsuppvars")? else { continue };
            let all = names.get_or_insert_with(|| vec![String::new(); content.variables as usize]);
            for (name, &level) in of_support.into_iter().zip(&self.levels) {
                let known = &mut all[level as usize];
                let agrees = known.is_empty() || *known == name;
                self.require(agrees, key, "gives a variable another name than the full list")?;
                *known = name;
            }
        }
        Ok(names.unwrap_or_default())
    }
}

fn numbers<T: std::str::FromStr>(input: &Input, words: &[&[u8]]) -> io::Result<Vec<T>> {
    words.iter().map(|word| input.number(word)).collect()
}
