//! Reads the header of a DDDMP file, and checks that its lists agree.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use super::input::{Input, on_line};
use super::{Dddmp, lists};
use crate::formats::source::excerpt;
use crate::memory::{Charge, Store};
use crate::{MAX_VARIABLES, Var};

/// No key or version is longer than this, so a longer word need not be copied whole.
const LONGEST_KEY: usize = 64;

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
    pub(super) fn read(input: &mut Input, store: &Arc<Store>) -> io::Result<Self> {
        let (mut keys, mut charge) = (Keys::default(), Charge::new(store));
        while !keys.lines.contains_key(".nodes") {
            let longest = [".nvars", ".nroots"].map(|key| keys.numbers.get(key).copied());
            if !input.advance(longest.into_iter().flatten().max().unwrap_or(0))? {
                let cause = match keys.lines.is_empty() {
                    true => "the file is empty",
                    false => "the file ends before `.nodes`; it looks cut short",
                };
                return Err(input.error(cause.into()));
            }
            keys.add(input, &mut charge)?;
        }
        input.release_line();
        keys.check(charge)
    }
}

impl Keys {
    fn add(&mut self, input: &Input, charge: &mut Charge) -> io::Result<()> {
        let mut words = input.words().map(|word| &word[..word.len().min(LONGEST_KEY)]);
        let word = words.next().unwrap_or_default();
        let key = String::from_utf8_lossy(word).to_lowercase();
        let fault = |cause: String| Err(input.error(cause));
        if self.lines.is_empty() && key != ".ver" {
            return fault(format!(
                "expected `.ver`, found {}: this is no DDDMP file",
                excerpt(word)
            ));
        }
        let value = words.next().unwrap_or_default().to_ascii_uppercase();
        match (key.as_str(), &value[..]) {
            (".ver", b"DDDMP-1.0" | b"DDDMP-2.0" | b"DDDMP-3.0") => {
                self.is_version_3 = value == b"DDDMP-3.0";
            }
            (".mode", b"A" | b"B") => self.is_binary = value == b"B",
            (".ver" | ".mode", _) => {
                return fault(format!("`{key}` {} is unknown", excerpt(&value)));
            }
            (".nnodes" | ".nvars" | ".nsuppvars" | ".nroots", _) => {
                let [number] = lists::numbers(charge, input)?[..] else {
                    return fault(format!("`{key}` must be followed by one number"));
                };
                self.numbers.insert(key.clone(), number);
            }
            (".varnames" | ".suppvarnames" | ".orderedvarnames" | ".rootnames", _) => {
                self.names.insert(key.clone(), lists::names(charge, input)?);
            }
            (".ids", _) => self.ids = lists::numbers(charge, input)?,
            (".permids", _) => self.levels = lists::numbers(charge, input)?,
            (".rootids", _) => self.roots = lists::numbers(charge, input)?,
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

    fn check(mut self, mut charge: Charge) -> io::Result<Header> {
        let (nodes, variables) = (self.number(".nnodes")?, self.number(".nvars")?);
        let limit = format!("is above the engine's limit of {MAX_VARIABLES}");
        self.require(variables <= MAX_VARIABLES.into(), ".nvars", &limit)?;
        let mut support = Vec::new();
        for (key, list) in [(".ids", &self.ids), (".permids", &self.levels)] {
            self.check_length(key, list.len(), ".nsuppvars")?;
            support = lists::sorted(&mut charge, list)?;
            self.require(support.is_sorted_by(|a, b| a < b), key, "has a number twice")?;
            let fits = support.last().is_none_or(|&last| u64::from(last) < variables);
            self.require(fits, key, "has a number that is not below `.nvars`")?;
        }
        self.check_length(".rootids", self.roots.len(), ".nroots")?;
        let exist = self.roots.iter().all(|root| (1..=nodes).contains(&root.unsigned_abs()));
        self.require(exist, ".rootids", "has a number that is not from 1 to `.nnodes`")?;

        let mut content =
            Dddmp::new(lists::with_capacity(&mut charge, self.roots.len())?, variables as u32);
        content.root_names = self.take_names(".rootnames", ".nroots")?.unwrap_or_default();
        content.ids = self.ids_by_level(content.variables, &mut charge)?;
        content.variable_names = self.names_by_level(&content, &mut charge)?;
        content._charge = Some(Arc::new(charge));
        let Self { is_binary, roots, .. } = self;
        Ok(Header { is_binary, nodes, support, roots, content })
    }

    fn ids_by_level(&self, variables: u32, charge: &mut Charge) -> io::Result<Vec<Var>> {
        if self.ids == self.levels {
            return Ok(Vec::new());
        }
        let mut ids = lists::filled(charge, variables as usize, Var::MAX)?;
        self.levels.iter().zip(&self.ids).for_each(|(&level, &id)| ids[level as usize] = id);
        let used = lists::sorted(charge, &self.ids)?;
        let unused = (0..variables).filter(|id| used.binary_search(id).is_err());
        ids.iter_mut().filter(|id| **id == Var::MAX).zip(unused).for_each(|(id, new)| *id = new);
        Ok(ids)
    }

    /// Joins the three lists in which a file may name its variables.
    fn names_by_level(&mut self, content: &Dddmp, charge: &mut Charge) -> io::Result<Vec<String>> {
        let mut names = self.take_names(".orderedvarnames", ".nvars")?;
        // `.varnames` lists all variables by id in version 3.0, and only the support before that.
        let mut by_id = match self.is_version_3 {
            true => self.take_names(".varnames", ".nvars")?,
            false => None,
        };
        // One of CUDD's own samples has `.orderedvarnames` by id too, as its `.suppvarnames` show.
        by_id = by_id.or_else(|| {
            names.take_if(|all| {
                self.has_support_names_at(all, &self.ids)
                    && !self.has_support_names_at(all, &self.levels)
            })
        });
        if let (None, Some(mut by_id)) = (&names, by_id) {
            let id = |level: usize| content.ids.get(level).map_or(level, |&id| id as usize);
            let mut by_level = lists::with_capacity(charge, by_id.len())?;
            by_level.extend((0..by_id.len()).map(|level| std::mem::take(&mut by_id[id(level)])));
            names = Some(by_level);
        }
        let mut names = names.unwrap_or_default();
        for key in [".suppvarnames", ".varnames"] {
            let Some(of_support) = self.take_names(key, ".nsuppvars")? else { continue };
            if names.is_empty() {
                names = lists::filled(charge, content.variables as usize, String::new())?;
            }
            for (name, &level) in of_support.into_iter().zip(&self.levels) {
                let known = &mut names[level as usize];
                let agrees = known.is_empty() || *known == name;
                self.require(agrees, key, "gives a variable another name than the full list")?;
                *known = name;
            }
        }
        Ok(names)
    }

    /// Whether a list of `all` names has those of the support at these `positions`.
    fn has_support_names_at(&self, all: &[String], positions: &[Var]) -> bool {
        let of_support = self.names.get(".suppvarnames").or(self.names.get(".varnames"));
        of_support.into_iter().flatten().zip(positions).all(|(name, &at)| all[at as usize] == *name)
    }
}
