//! Safe calls to Adiar.
//!
//! The invariant: Adiar is called only while a [`Session`] exists, and by the thread that holds it.
//! A [`Handle`] owns its pointer, cannot leave that thread, and does not outlive the backend.

use std::ffi::{CStr, CString, c_void};
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};

use strata_adiar_cpp_sys::{self as sys, Fault, Library, Operator, Product, Variables};
use strata_api::{Config, Error, Result, Var};

use crate::folder::Folder;

/// Adiar keeps to the folder that it was first given, so that lives as long as the process.
static FOLDER: Mutex<Option<Folder>> = Mutex::new(None);

type Visitor<'a> = &'a mut dyn FnMut(sys::Node) -> Result<()>;

/// The sole use of Adiar in this process.
pub struct Session {
    library: &'static Library,
    written_before: u64,
    _folder: MutexGuard<'static, Option<Folder>>,
}

/// A BDD of Adiar's.
pub struct Handle {
    library: &'static Library,
    pointer: *mut sys::Bdd,
    pub(crate) constant: Option<bool>,
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: see the module's invariant.
        unsafe { (self.library.release)(self.pointer) }
    }
}

fn list(variables: &[u32]) -> Variables {
    Variables { first: variables.as_ptr(), length: variables.len() }
}

// SAFETY, for every call below: see the module's invariant. Each pointer to Rust's data is to a
// live local or argument.
impl Session {
    pub fn start(library: &'static Library, config: &Config) -> Result<Self> {
        let memory = config.table_memory();
        if memory < library.least_memory {
            return Err(Error::OutOfMemory);
        }
        let mut guard = FOLDER.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = guard.take().map_or_else(|| Folder::inside(&config.temp_dir), Ok)?;
        let path = CString::new(guard.insert(folder).path.as_os_str().as_bytes());
        let path = path.map_err(|error| Error::Failed(error.to_string()))?;
        let written_before = unsafe { (library.bytes_written)() };
        let session = Self { library, written_before, _folder: guard };
        unsafe { (library.start)(memory, path.as_ptr()) };
        session.check().map(|()| session)
    }

    /// The fault of the calls since the last check.
    fn check(&self) -> Result<()> {
        let mut text = std::ptr::null();
        let fault = unsafe { (self.library.take_fault)(&mut text) };
        let text = || format!("Adiar: {}", unsafe { CStr::from_ptr(text) }.to_string_lossy());
        match fault {
            Fault::None => Ok(()),
            Fault::OutOfMemory => Err(Error::OutOfMemory),
            Fault::OutOfDisk => Err(Error::OutOfDisk(text())),
            Fault::Other => Err(Error::Failed(text())),
        }
    }

    /// Takes over what a call has returned.
    fn adopt(&self, pointer: *mut sys::Bdd) -> Result<Rc<Handle>> {
        let mut handle = Handle { library: self.library, pointer, constant: None };
        self.check()?;
        let is_constant = |&value: &bool| unsafe { (self.library.is_constant)(pointer, value) };
        handle.constant = [false, true].into_iter().find(is_constant);
        self.check().map(|()| Rc::new(handle))
    }

    pub fn bytes_written(&self) -> u64 {
        unsafe { (self.library.bytes_written)() - self.written_before }
    }

    pub fn constant(&self, value: bool) -> Result<Rc<Handle>> {
        self.adopt(unsafe { (self.library.constant)(value) })
    }

    /// `nodes` are a reduced BDD in Adiar's order.
    pub fn build(&self, nodes: &[sys::Node]) -> Result<Rc<Handle>> {
        self.adopt(unsafe { (self.library.build)(nodes.as_ptr(), nodes.len()) })
    }

    pub fn visit_nodes(&self, f: &Handle, visitor: Visitor) -> Result<()> {
        unsafe extern "C" fn visit(state: *mut c_void, node: sys::Node) -> bool {
            let (visitor, outcome) = unsafe { &mut *state.cast::<(Visitor, Result<()>)>() };
            *outcome = visitor(node);
            outcome.is_ok()
        }
        let mut state: (Visitor, Result<()>) = (visitor, Ok(()));
        unsafe { (self.library.visit_nodes)(f.pointer, visit, (&raw mut state).cast()) };
        self.check().and(state.1)
    }

    pub fn least_solution(&self, f: &Handle) -> Result<Vec<Var>> {
        unsafe extern "C" fn visit(state: *mut c_void, variable: u32) {
            unsafe { &mut *state.cast::<Vec<Var>>() }.push(variable);
        }
        let mut variables: Vec<Var> = Vec::new();
        unsafe { (self.library.visit_least)(f.pointer, visit, (&raw mut variables).cast()) };
        self.check().map(|()| variables)
    }

    pub fn nodes(&self, f: &Handle) -> Result<u64> {
        let nodes = unsafe { (self.library.nodes)(f.pointer) };
        self.check().map(|()| nodes)
    }

    pub fn equal(&self, f: &Handle, g: &Handle) -> Result<bool> {
        let is_equal = unsafe { (self.library.equal)(f.pointer, g.pointer) };
        self.check().map(|()| is_equal)
    }

    pub fn negate(&self, f: &Handle) -> Result<Rc<Handle>> {
        self.adopt(unsafe { (self.library.negate)(f.pointer) })
    }

    pub fn apply(&self, operator: Operator, f: &Handle, g: &Handle) -> Result<Rc<Handle>> {
        self.adopt(unsafe { (self.library.apply)(operator, f.pointer, g.pointer) })
    }

    pub fn ite(&self, f: &Handle, g: &Handle, h: &Handle) -> Result<Rc<Handle>> {
        self.adopt(unsafe { (self.library.ite)(f.pointer, g.pointer, h.pointer) })
    }

    pub fn quantify(&self, f: &Handle, vars: &[Var], is_universal: bool) -> Result<Rc<Handle>> {
        self.adopt(unsafe { (self.library.quantify)(f.pointer, list(vars), is_universal) })
    }

    pub fn next(
        &self,
        states: &Handle,
        relation: &Handle,
        bits: Option<&[u32]>,
    ) -> Result<Rc<Handle>> {
        self.product(self.library.next, states, relation, bits)
    }

    pub fn prev(
        &self,
        states: &Handle,
        relation: &Handle,
        bits: Option<&[u32]>,
    ) -> Result<Rc<Handle>> {
        self.product(self.library.prev, states, relation, bits)
    }

    fn product(
        &self,
        product: Product,
        states: &Handle,
        relation: &Handle,
        written: Option<&[u32]>,
    ) -> Result<Rc<Handle>> {
        let written = written.map(list);
        let written = written.as_ref().map_or(std::ptr::null(), std::ptr::from_ref);
        self.adopt(unsafe { product(states.pointer, relation.pointer, written) })
    }
}
