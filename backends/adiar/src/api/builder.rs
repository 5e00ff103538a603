use crate::diagram::Handle;
use crate::error::Outcome;
use crate::node::{Built, check_list, unreached};
use crate::operations::order::by_level;
use crate::tiers::Dispatcher;
use crate::tiers::sweep::Importer;
use crate::{Bdd, Engine, Error, Node, Result};

/// Builds a BDD from nodes that are handed over one by one, like [`Engine::from_nodes`].
pub struct Builder {
    engine: Engine,
    next_index: u64,
    /// The nodes, while they are few enough to be built in RAM.
    few: Vec<Node>,
    /// Takes them all over once there are more.
    many: Option<Importer>,
    failed: bool,
}

impl Builder {
    /// Starts an empty list.
    pub fn new(engine: &Engine) -> Self {
        Self { engine: engine.clone(), next_index: 2, few: Vec::new(), many: None, failed: false }
    }

    /// Adds a node, whose children are terminals or earlier nodes.
    #[inline]
    pub fn push(&mut self, node: Node) -> Result<()> {
        let failed_before = std::mem::replace(&mut self.failed, true);
        node.check(self.next_index)?;
        self.next_index += 1;
        match &mut self.many {
            Some(importer) => importer.push(node)?,
            None => {
                self.few.push(node);
                if self.few.len() as u64 > self.engine.0.tuning.flat_nodes {
                    self.many = Some(self.importer()?);
                }
            }
        }
        self.failed = failed_before;
        Ok(())
    }

    fn importer(&mut self) -> Outcome<Importer> {
        let mut importer = Importer::new(&self.engine.0.context());
        std::mem::take(&mut self.few).into_iter().try_for_each(|node| importer.push(node))?;
        Ok(importer)
    }

    /// The BDD of the last node, or false if there is none.
    pub fn finish(self) -> Result<Bdd> {
        Ok(self.finish_counting_by(|_| 0)?.bdd)
    }

    pub(crate) fn finish_counting(self) -> Result<Built<Bdd>> {
        self.finish_counting_by(unreached)
    }

    fn finish_counting_by(self, count: fn(&[Node]) -> u64) -> Result<Built<Bdd>> {
        let engine = self.engine.clone();
        engine.read([], |dispatcher, [], order| {
            let Built { bdd, unreached } = self.build(dispatcher, count)?;
            Ok(Built { bdd: Bdd::new(&engine, by_level(dispatcher, bdd, order)?), unreached })
        })
    }

    /// The BDD with the nodes' variables as its levels. `count` gives the unreached nodes of a short
    /// list, which takes a pass of its own.
    pub(crate) fn build(
        self,
        dispatcher: &mut Dispatcher,
        count: fn(&[Node]) -> u64,
    ) -> Outcome<Built<Handle>> {
        if self.failed {
            return Err(Error::Invalid("a node could not be added to this builder".into()).into());
        }
        match self.many {
            Some(importer) => dispatcher.long_list(importer),
            None if self.few.is_empty() => Ok(Built { bdd: Handle::constant(false), unreached: 0 }),
            None => {
                check_list(&self.few)?;
                Ok(Built { unreached: count(&self.few), bdd: dispatcher.short_list(&self.few)? })
            }
        }
    }
}
