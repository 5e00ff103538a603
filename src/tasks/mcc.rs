//! The work of `bench mcc`: one examination of the Model Checking Contest, on one net.

use strata_api::{BddBackend, Error, Result};
use strata_checker::Question;

use super::options::Order;
use super::{About, Answer, Context, Definition, Input, Reads, Request, check, preparation};

/// What an examination asks.
#[derive(Clone, Copy)]
pub enum Asks {
    /// The four numbers of [`state_space`].
    StateSpace,
    /// The formulas in the file of its name.
    File,
    /// One question, whose id is the examination's name.
    One(fn() -> Question),
    /// Formulas of LTL, which we do not decide.
    Ltl,
}

pub const EXAMINATIONS: [(&str, Asks); 13] = [
    ("StateSpace", Asks::StateSpace),
    ("ReachabilityCardinality", Asks::File),
    ("ReachabilityFireability", Asks::File),
    ("CTLCardinality", Asks::File),
    ("CTLFireability", Asks::File),
    ("UpperBounds", Asks::File),
    ("ReachabilityDeadlock", Asks::One(|| Question::Deadlock)),
    ("OneSafe", Asks::One(|| Question::OneSafe)),
    ("QuasiLiveness", Asks::One(|| Question::QuasiLiveness)),
    ("Liveness", Asks::One(|| Question::Liveness)),
    ("StableMarking", Asks::One(|| Question::StableMarking)),
    ("LTLCardinality", Asks::Ltl),
    ("LTLFireability", Asks::Ltl),
];

fn state_space() -> [(&'static str, Question); 4] {
    [
        ("STATES", Question::States),
        ("TRANSITIONS", Question::Firings),
        ("MAX_TOKEN_IN_PLACE", Question::MostTokensInPlace),
        ("MAX_TOKEN_PER_MARKING", Question::MostTokensInMarking),
    ]
}

/// The examination of this name, in any letter case, with its name as the contest spells it.
pub fn examination(name: &str) -> std::result::Result<(&'static str, Asks), String> {
    let is_named = |(known, _): &(&str, Asks)| known.eq_ignore_ascii_case(name.trim());
    EXAMINATIONS.into_iter().find(is_named).ok_or_else(|| {
        let names = EXAMINATIONS.map(|(name, _)| name).join(", ");
        format!("unknown examination `{name}`. The choices are: {names}")
    })
}

pub struct Mcc;

impl Definition for Mcc {
    const ABOUT: About = About {
        summary: "Answer one examination of the Model Checking Contest, in the contest's protocol",
        examples: &[
            "Kanban-PT-00005 --examination StateSpace",
            "Kanban-PT-00005 --examination CTLFireability --timeout 10m --mem 8G",
        ],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &[],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let Input::Examination { name, .. } = request.input else {
            return Err(request.input.unfit());
        };
        let (name, asks) = examination(name).map_err(Error::BadInput)?;
        let model = preparation::load_model(request, context)?;
        let questions = match asks {
            Asks::StateSpace => state_space().map(|(id, question)| (id.into(), question)).into(),
            Asks::One(question) => vec![(name.into(), question())],
            Asks::File | Asks::Ltl => check::read_questions(request, &model, context)?,
        };
        check::answer::<B>(request, model, questions, context)
    }
}
