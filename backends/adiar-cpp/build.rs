//! Tells the tests whether Adiar is linked.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(linked)");
    if std::env::var_os("DEP_ADIAR_LINKED").is_some() {
        println!("cargo::rustc-cfg=linked");
    }
}
