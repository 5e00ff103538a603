strata_api::conformance!(
    #[cfg_attr(not(linked), ignore = "ADIAR_DIR is not set")]
    strata_adiar_cpp::AdiarCpp,
    small_memory = 160 << 20
);
