//! The task `dump`: writes a model's relation and its growing state sets, as inputs for Next and Prev.

use strata_api::{BddBackend, Error, Result};
use strata_checker::internal::Purpose;

use super::options::{Order, Strategy};
use super::{About, Answer, Context, Definition, Reads, Request, preparation};
use crate::pairs::dump::{DumpFolder, Dumper};

pub struct Dump;

impl Definition for Dump {
    const ABOUT: About = About {
        summary: "Write a model's relation and state sets, as inputs for next and prev",
        examples: &[
            "builtin:queens-8 --out queens",
            "model.pnml --out pair --max-nodes 1000000 --mem 8G",
        ],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &[],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let folder = request.out.ok_or_else(|| Error::BadInput("dump needs --out".into()))?;
        let mut settings = request.options.settings();
        if settings.auto || settings.order == Some(Order::Sliced) {
            let cause =
                "a dump takes neither --auto nor --order sliced; give another --order, and --bound";
            return Err(Error::BadInput(cause.into()));
        }
        // A backend's own search does not pass through sets of every size.
        let strategy = match settings.strategy() {
            Strategy::Native => Strategy::Saturation,
            strategy => strategy,
        };
        settings.strategy = Some(strategy);
        let dumper = Dumper {
            model_file: request.input.path()?,
            folder: DumpFolder(folder),
            strategy,
            max_nodes: request.max_nodes,
            environment: context,
        };
        let model = preparation::load_model(request, context)?;
        let mut prepared = preparation::lay_out(request, model, settings, Purpose::Count, context)?;
        let (count, steps) = dumper.fill::<B>(&mut prepared)?;
        Ok(Answer::of_states(count, steps))
    }
}
