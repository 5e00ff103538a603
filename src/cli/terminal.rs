//! Writing to the user. Unlike `println!`, nothing here panics on a closed pipe.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{FormattedDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::runner::Observer;

static READER_LEFT: AtomicBool = AtomicBool::new(false);

/// Writes a line of results to standard output. A reader that has left is no error.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            READER_LEFT.store(true, Ordering::Relaxed);
            Ok(())
        }
        result => result.context("cannot write to standard output"),
    }
}

/// Whether [`print`] has found that nobody reads standard output any more.
pub fn reader_has_left() -> bool {
    READER_LEFT.load(Ordering::Relaxed)
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: &str) {
    note(&format!("warning: {text}"));
}

/// A line on a terminal that follows the running job, and goes when dropped. Without a terminal
/// it only passes on milestones, and each warning once.
pub struct Spinner {
    bar: ProgressBar,
    warned: RefCell<HashSet<String>>,
}

fn style(bar: &str) -> ProgressStyle {
    ProgressStyle::with_template(&format!("{{spinner}} {{prefix}} [{{elapsed}}] {bar}{{wide_msg}}"))
        .expect("the template is valid")
}

impl Spinner {
    pub fn new() -> Self {
        let bar =
            ProgressBar::new_spinner().with_style(style("")).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { bar, warned: RefCell::default() }
    }

    /// Names the job that starts now.
    pub fn start(&self, title: String) {
        self.bar.reset_elapsed();
        self.bar.set_prefix(title);
        self.progress("starting");
    }

    /// Runs `write` with the line out of its way.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }
}

impl Observer for Spinner {
    fn is_watching(&self) -> bool {
        !self.bar.is_hidden()
    }

    fn progress(&self, text: &str) {
        self.bar.set_style(style(""));
        self.bar.set_message(text.to_owned());
    }

    fn bar(&self, text: &str, done: u64, total: u64) {
        self.bar.set_style(style("{bar:12} "));
        self.bar.set_length(total);
        self.bar.set_position(done);
        self.bar.set_message(text.to_owned());
    }

    fn milestone(&self, text: &str) {
        let elapsed = FormattedDuration(self.bar.elapsed());
        self.suspend(|| note(&format!("[{elapsed}] {text}")));
    }

    fn warn(&self, text: &str) {
        if self.warned.borrow_mut().insert(text.into()) {
            self.suspend(|| warn(text));
        }
    }
}
