//! Lets the tests run where `CAL_LIB` is set. Elsewhere they are reported as ignored.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(has_cal)");
    println!("cargo::rerun-if-env-changed=CAL_LIB");
    if std::env::var_os("CAL_LIB").is_some_and(|path| !path.is_empty()) {
        println!("cargo::rustc-cfg=has_cal");
    }
}
