//! Records the calls of all managers as one trace, in the format that `bench replay` reads.
//!
//! A trace starts with its inputs in their final order, which is known only at the end. So the
//! statements go to a temporary file first. Each manager has inputs of its own.

mod statements;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use pyo3::prelude::*;
use strata_adiar::{Engine, Var};

pub use self::statements::Trace;
use crate::label::Label;
use crate::lock::lock;
use crate::{errors, registry};

/// Traces differ in which operand of `exists` is the cube. False is no cube, so the last of these
/// statements tells a reader at once.
const PREAMBLE: &str = "\
false = new_int_leaf(0);
true = new_int_leaf(1);
cube_is_last = exists(false, true);
";

/// No engine is called under this lock, since its hook might then wait for the GIL.
static RECORDER: Mutex<Option<Recorder>> = Mutex::new(None);

struct Recorder {
    path: PathBuf,
    statements: BufWriter<File>,
    outcome: io::Result<()>,
    managers: BTreeMap<u32, Inputs>,
    results: u32,
    last_result: Label,
    /// The cubes and the maps so far, by their text.
    remembered: HashMap<String, Label>,
    remembered_bytes: usize,
}

/// The variables of one manager.
#[derive(Default)]
struct Inputs {
    names: BTreeMap<Var, String>,
    /// It is there until its final order has been read.
    engine: Option<Engine>,
    order: Vec<Var>,
}

impl Inputs {
    fn read_order(&mut self) {
        if let Some(engine) = self.engine.take() {
            self.order = self.names.keys().copied().collect();
            self.order.sort_by_cached_key(|&var| engine.level_of(var).unwrap_or(var));
        }
    }
}

/// Says whether the manager is recorded.
pub fn add_manager(manager: u32, engine: &Engine) -> bool {
    with_trace(manager, |trace| {
        trace.set_engine(engine);
        true
    })
}

/// Keeps the final order of a manager that is dropped, and lets its engine go.
pub fn remove_manager(manager: u32) {
    if let Some(mut inputs) = with_trace(manager, |trace| trace.recorder.managers.remove(&manager))
    {
        inputs.read_order();
        with_trace(manager, |trace| trace.recorder.managers.insert(manager, inputs));
    }
}

#[cold]
pub fn with_trace<T: Default>(manager: u32, write: impl FnOnce(&mut Trace) -> T) -> T {
    let mut recorder = lock(&RECORDER);
    recorder.as_mut().map(|recorder| write(&mut Trace { recorder, manager })).unwrap_or_default()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn cannot_write(path: &Path, error: &io::Error) -> PyErr {
    errors::from_system(error, format!("cannot write the trace {}: {error}", path.display()))
}

/// Records all managers that are made from now on. `path` is absolute.
#[pyfunction]
pub fn start_trace(path: PathBuf) -> PyResult<()> {
    let file = match path.is_dir() {
        true => Err(io::ErrorKind::IsADirectory.into()),
        false => tempfile::tempfile_in(folder_of(&path)),
    };
    *lock(&RECORDER) = Some(Recorder {
        statements: BufWriter::new(file.map_err(|error| cannot_write(&path, &error))?),
        path,
        outcome: Ok(()),
        managers: BTreeMap::new(),
        results: 0,
        last_result: Label::None,
        remembered: HashMap::new(),
        remembered_bytes: 0,
    });
    Ok(())
}

/// Stops recording in a forked process. It must not flush the buffer, since the file is its parent's.
#[pyfunction]
pub fn abandon_trace() {
    std::mem::forget(lock(&RECORDER).take());
}

/// Writes the trace through `write`, and returns the number of its results. It returns `None` if
/// nothing is being recorded.
#[pyfunction]
pub fn finish_trace(py: Python<'_>, file: &Bound<'_, PyAny>) -> PyResult<Option<u32>> {
    let Some(mut recorder) = lock(&RECORDER).take() else { return Ok(None) };
    let live = registry::live(py, |entry| matches!(entry.label, Label::Result { .. }));
    let mut outputs: BTreeSet<Label> = live.iter().map(|entry| entry.label).collect();
    outputs.extend(Some(recorder.last_result).filter(|&label| label != Label::None));
    // Another thread may still be in an operation, which needs the GIL before it frees its engine.
    py.detach(|| recorder.managers.values_mut().for_each(Inputs::read_order));
    let (path, results) = (recorder.path.clone(), recorder.results);
    let mut file = BufWriter::with_capacity(1 << 16, PythonFile(file));
    recorder.write(&outputs, &mut file).map_err(|error| cannot_write(&path, &error))?;
    Ok(Some(results))
}

impl Recorder {
    fn write(self, outputs: &BTreeSet<Label>, file: &mut impl Write) -> io::Result<()> {
        self.outcome?;
        let separator = |position: usize| if position == 0 { ' ' } else { ',' };
        writeln!(file, "MODULE python\nINPUT")?;
        let inputs = self.managers.iter().flat_map(|(&manager, Inputs { order, names, .. })| {
            order.iter().map(move |&var| (Label::Input { manager, var }, &names[&var]))
        });
        for (position, (input, name)) in inputs.enumerate() {
            writeln!(file, "{} {input} # {name}", separator(position))?;
        }
        writeln!(file, ";\nOUTPUT")?;
        for (position, output) in outputs.iter().enumerate() {
            writeln!(file, "{} {output}", separator(position))?;
        }
        write!(file, ";\nSTRUCTURE\n{PREAMBLE}")?;
        let mut statements = self.statements.into_inner()?;
        statements.rewind()?;
        io::copy(&mut statements, file)?;
        writeln!(file, "ENDMODULE")?;
        file.flush()
    }
}

/// A buffered binary file of Python's, which takes all the bytes of a `write` or raises.
struct PythonFile<'a, 'py>(&'a Bound<'py, PyAny>);

impl Write for PythonFile<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.call_method1("write", (bytes,))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
