use strata_api::engine::{self, Strata};

mod naive {
    strata_api::conformance!(super::Strata<super::engine::Naive>);
}

mod skip_transpose {
    strata_api::conformance!(super::Strata<super::engine::SkipTranspose>);
}

mod prune {
    strata_api::conformance!(super::Strata<super::engine::Prune>);
}

mod reduce_replace {
    strata_api::conformance!(super::Strata<super::engine::ReduceReplace>);
}

mod shift {
    strata_api::conformance!(super::Strata<super::engine::Shift>);
}
