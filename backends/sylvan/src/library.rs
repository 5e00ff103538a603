//! Finds and loads the shared library.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use strata_sylvan_sys::Sylvan;

const REMEDY: &str =
    "run scripts/install, or set SYLVAN_LIB to a shared library of Sylvan 1.7 or 1.8";
/// The name under which the system's loader is asked, when all else fails.
const SYSTEM_NAME: &str = "libsylvan.so";

/// `SYLVAN_LIB`, or else what `scripts/install` left in Cargo's target folder.
fn path() -> PathBuf {
    let named = std::env::var_os("SYLVAN_LIB").filter(|path| !path.is_empty()).map(PathBuf::from);
    let installed = || {
        let program: PathBuf = std::env::current_exe().ok()?;
        let candidates = program.ancestors().skip(1).take(3);
        candidates.map(|folder| folder.join("sylvan/libsylvan.so")).find(|path| path.is_file())
    };
    named.or_else(installed).unwrap_or_else(|| SYSTEM_NAME.into())
}

/// Whether `path` leads to the library of the model checker Storm, which has a Sylvan inside.
fn is_storm(path: &Path) -> bool {
    let Ok(file) = path.canonicalize() else { return false };
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let hash: Option<&str> =
        name.strip_prefix("libstorm-").and_then(|rest| rest.strip_suffix(".so.2.0.0"));
    hash.is_some_and(|hash| hash.chars().all(|digit| digit.is_ascii_hexdigit()))
}

pub fn version() -> Result<String, String> {
    let path: PathBuf = path();
    // Storm is large, so only a process that runs Sylvan loads it.
    if is_storm(&path) {
        return Ok("1.7.1 (Storm's fork)".into());
    }
    load().map(|_| strata_loader::version_in_name(&path))
}

pub fn load() -> Result<&'static Sylvan, String> {
    static LIBRARY: OnceLock<Result<Sylvan, String>> = OnceLock::new();
    let library = LIBRARY.get_or_init(|| {
        // SAFETY: a library that has all of these symbols is Sylvan.
        unsafe { Sylvan::load(&path()) }.map_err(|cause| format!("{cause}; {REMEDY}"))
    });
    library.as_ref().map_err(String::clone)
}
