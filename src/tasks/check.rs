//! The task `check`: decides formulas of CTL, and finds bounds.

use std::collections::HashMap;
use std::path::Path;

use strata_api::{BddBackend, Error, Result};
use strata_checker::Question;
use strata_checker::internal::{self, Purpose};
use strata_models::{DEFAULT_MODEL, Model, Property, quoted};

use super::options::{Options, Order};
use super::{About, Answer, Context, Definition, Notice, Reads, Request, bad_input, preparation};

/// What is asked of the built-in model if no formula is given.
const DEFAULT_FORMULAS: [&str; 6] = [
    "AG (eats_0 + eats_1 <= 1)",
    "EF deadlock",
    "AG EF eats_0",
    "E[!eats_1 U eats_0 & eats_2]",
    "AG (has_left_0 => AF eats_0)",
    "bound(eats_0 + eats_1 + eats_2 + eats_3)",
];

pub struct Check;

impl Definition for Check {
    const ABOUT: About = About {
        summary: "Decide formulas of CTL on a model, and find bounds",
        examples: &[
            "net.pnml --formula 'AG (crit_1 + crit_2 <= 1)' --formula 'EF deadlock' --witness",
            "net.pnml --properties CTLCardinality.xml --auto --timeout 10m",
            "network.bnet --init 'Stress & !Apoptosis' --formula 'E[!Apoptosis U Survival]'",
        ],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &["verdicts"],
        // A part of the reachable states may decide a formula, so this can succeed where Reach fails.
        starts_with: None,
    };
    const OPTIONS: &[&str] = &["formula", "properties", "witness"];

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let model = preparation::load_model(request, context)?;
        let questions = read_questions(request, &model, context)?;
        answer::<B>(request, model, questions, context)
    }
}

/// The properties that the request asks, as questions with their ids.
pub(super) fn read_questions(
    request: &Request,
    model: &Model,
    context: &Context,
) -> Result<Vec<(String, Question)>> {
    context.phase("reading the formulas");
    let properties = properties(request.options, request.input.path()?, model)?;
    Ok(properties.into_iter().map(|property| (property.id().into(), property.into())).collect())
}

/// The formulas of `options` and then those of its files, each once. `model` was read from `path`.
pub fn properties(options: &Options, path: &Path, model: &Model) -> Result<Vec<Property>> {
    let mut texts: Vec<&str> = options.formula.iter().map(String::as_str).collect();
    if texts.is_empty() && options.properties.is_empty() {
        if path != Path::new(DEFAULT_MODEL) {
            let remedy = "give --formula, such as --formula 'EF deadlock', or --properties FILE";
            return Err(Error::BadInput(format!("there is nothing to check; {remedy}")));
        }
        texts.extend(DEFAULT_FORMULAS);
    }
    let parsed = texts.iter().map(|text| Ok(("--formula", vec![Property::parse(text, model)?])));
    let loaded = options.properties.iter().map(|file| Ok((&**file, Property::load(file, model)?)));
    let sources: Vec<(&str, Vec<Property>)> =
        parsed.chain(loaded).collect::<strata_models::Result<_>>().map_err(bad_input)?;

    let mut first: HashMap<&str, (&str, &Property)> = HashMap::new();
    let mut distinct: Vec<Property> = Vec::new();
    for (source, properties) in &sources {
        for property in properties {
            match first.insert(property.id(), (source, property)) {
                None => distinct.push(property.clone()),
                Some((_, same)) if same == property => {}
                Some((earlier, _)) => {
                    let id = quoted(property.id());
                    let cause = format!("{source}: the id {id} names another formula in {earlier}");
                    return Err(Error::BadInput(cause));
                }
            }
        }
    }
    Ok(distinct)
}

/// Answers `questions`. Each verdict is sent as it is found, so that a run that is stopped keeps it.
pub(super) fn answer<B: BddBackend>(
    request: &Request,
    model: Model,
    questions: Vec<(String, Question)>,
    context: &Context,
) -> Result<Answer> {
    let (ids, questions): (Vec<String>, Vec<Question>) = questions.into_iter().unzip();
    context.notify(Notice::Asked(ids.clone()));
    let mut prepared = preparation::prepare::<B>(request, model, Purpose::Questions, context)?;
    let witnesses = request.options.witness;
    internal::check::<B>(&mut prepared, context, &questions, witnesses, &mut |verdict| {
        context.notify(Notice::Found(Answer::of_verdict(&ids[verdict.question], &verdict)));
    })?;
    Ok(Answer::default())
}
