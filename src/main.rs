fn main() -> std::process::ExitCode {
    strata_bench::main()
}
