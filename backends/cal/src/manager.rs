//! A CAL manager, behind a safe interface.
//!
//! Invariant: a [`Bdd`] owns one reference to its handle, and is dropped before its manager.
//! CAL has global state, so one manager exists at a time.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::c_int;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use strata_api::graph::{Graph, View};
use strata_api::{Error, Operator, Result, Var};
use strata_cal_sys::{self as sys, Cal, Handle};

/// CAL counts the entries of a list of pairs in 16 bits.
pub const MOST_VARIABLES: u32 = 65_532;
/// An association's number is added to an operation's code in the cache, and the codes are 4096
/// apart. So only this many are kept, and each further one is made for its one use.
const MOST_ASSOCIATIONS: usize = 4000;

/// The library that `CAL_LIB` names, and its version.
pub fn library() -> std::result::Result<&'static (Cal, String), String> {
    const REMEDY: &str = "set CAL_LIB to a shared library built from github.com/SSoelvsten/cal";
    static LIBRARY: OnceLock<std::result::Result<(Cal, String), String>> = OnceLock::new();
    let library = LIBRARY.get_or_init(|| {
        let path: PathBuf =
            std::env::var_os("CAL_LIB").filter(|path| !path.is_empty()).ok_or(REMEDY)?.into();
        // SAFETY: a library that has all of these symbols is CAL.
        let cal: Cal = unsafe { Cal::load(&path) }.map_err(|cause| format!("{cause}; {REMEDY}"))?;
        Ok((cal, strata_loader::version_in_name(&path)))
    });
    library.as_ref().map_err(String::clone)
}

/// A BDD in CAL's tables.
pub struct Bdd {
    handle: Handle,
    context: Context,
}

#[derive(Clone, Copy)]
struct Context(&'static Cal, sys::Manager);

/// A handle that some [`Bdd`] keeps alive.
#[derive(PartialEq, Eq)]
pub struct Edge(Handle);

impl Bdd {
    pub(crate) fn edge(&self) -> Edge {
        Edge(self.handle)
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Self {
        let context @ Context(cal, raw) = self.context;
        // SAFETY: the module's invariant.
        Self { handle: unsafe { (cal.Cal_BddIdentity)(raw, self.handle) }, context }
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        let Context(cal, raw) = self.context;
        // SAFETY: the module's invariant.
        unsafe { (cal.Cal_BddFree)(raw, self.handle) };
    }
}

/// The variables that an operation works on. CAL takes them as state of the manager.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Association {
    Set(Vec<Var>),
    /// Each old variable, followed by the new one.
    Pairs(Vec<Var>),
}

pub struct Manager {
    cal: &'static Cal,
    raw: sys::Manager,
    constants: [Handle; 2],
    /// Never released.
    variables: Vec<Handle>,
    associations: RefCell<HashMap<Association, c_int>>,
    _only_one: MutexGuard<'static, ()>,
}

// SAFETY of every call below: the manager is alive, and each operand holds a reference.
impl Manager {
    pub fn start(variables: u32) -> Result<Self> {
        static ONLY_ONE: Mutex<()> = Mutex::new(());
        let (cal, _) = library().map_err(Error::NotInstalled)?;
        let _only_one = ONLY_ONE.lock().unwrap_or_else(PoisonError::into_inner);
        let raw: sys::Manager = unsafe { (cal.Cal_BddManagerInit)() };
        let constants: [Handle; 2] = unsafe { [(cal.Cal_BddZero)(raw), (cal.Cal_BddOne)(raw)] };
        let variables =
            (0..variables).map(|_| unsafe { (cal.Cal_BddManagerCreateNewVarLast)(raw) });
        Ok(Self {
            cal,
            raw,
            constants,
            variables: variables.collect(),
            associations: RefCell::default(),
            _only_one,
        })
    }

    /// Takes over the reference that CAL gives with every result.
    fn own(&self, handle: Handle) -> Result<Bdd> {
        if handle.is_null() {
            return Err(Error::OutOfMemory);
        }
        Ok(Bdd { handle, context: Context(self.cal, self.raw) })
    }

    fn variable(&self, var: Var) -> Result<Handle> {
        let unknown = || Error::BadInput(format!("there is no variable {var}"));
        self.variables.get(var as usize).copied().ok_or_else(unknown)
    }

    pub fn constant(&self, value: bool) -> Result<Bdd> {
        self.own(unsafe {
            (self.cal.Cal_BddIdentity)(self.raw, self.constants[usize::from(value)])
        })
    }

    pub fn as_constant(&self, Edge(handle): Edge) -> Option<bool> {
        self.constants.contains(&handle).then_some(handle == self.constants[1])
    }

    pub fn node(&self, var: Var, low: &Bdd, high: &Bdd) -> Result<Bdd> {
        let variable: Handle = self.variable(var)?;
        self.own(unsafe { (self.cal.Cal_BddITE)(self.raw, variable, high.handle, low.handle) })
    }

    pub fn not(&self, f: &Bdd) -> Result<Bdd> {
        self.own(unsafe { (self.cal.Cal_BddNot)(self.raw, f.handle) })
    }

    pub fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        let function = match operator {
            Operator::And => self.cal.Cal_BddAnd,
            Operator::Or => self.cal.Cal_BddOr,
            Operator::Xor => self.cal.Cal_BddXor,
            Operator::Diff => return self.apply(Operator::And, f, &self.not(g)?),
        };
        self.own(unsafe { function(self.raw, f.handle, g.handle) })
    }

    pub fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        self.own(unsafe { (self.cal.Cal_BddITE)(self.raw, f.handle, g.handle, h.handle) })
    }

    pub fn exists(&self, f: &Bdd, set: &Association) -> Result<Bdd> {
        self.with(set, || unsafe { (self.cal.Cal_BddExists)(self.raw, f.handle) })
    }

    pub fn and_exists(&self, f: &Bdd, g: &Bdd, set: &Association) -> Result<Bdd> {
        self.with(set, || unsafe { (self.cal.Cal_BddRelProd)(self.raw, f.handle, g.handle) })
    }

    pub fn rename(&self, f: &Bdd, pairs: &Association) -> Result<Bdd> {
        self.with(pairs, || unsafe { (self.cal.Cal_BddVarSubstitute)(self.raw, f.handle) })
    }

    fn with(&self, association: &Association, operation: impl FnOnce() -> Handle) -> Result<Bdd> {
        let mut kept = self.associations.borrow_mut();
        let known: Option<c_int> = kept.get(association).copied();
        let id: c_int = known.map_or_else(|| self.register(association), Ok)?;
        unsafe { (self.cal.Cal_AssociationSetCurrent)(self.raw, id) };
        let result: Result<Bdd> = self.own(operation());
        match known {
            Some(_) => {}
            None if kept.len() < MOST_ASSOCIATIONS => _ = kept.insert(association.clone(), id),
            None => unsafe { (self.cal.Cal_AssociationQuit)(self.raw, id) },
        }
        result
    }

    fn register(&self, association: &Association) -> Result<c_int> {
        let (Association::Set(variables) | Association::Pairs(variables)) = association;
        let mut list: Vec<Handle> =
            variables.iter().map(|&var| self.variable(var)).collect::<Result<_>>()?;
        list.push(std::ptr::null_mut());
        let has_pairs: c_int = matches!(association, Association::Pairs(_)).into();
        match unsafe { (self.cal.Cal_AssociationInit)(self.raw, list.as_mut_ptr(), has_pairs) } {
            ..0 => Err(Error::Failed("CAL refused a list of variables".into())),
            id => Ok(id),
        }
    }

    pub fn walk(&self) -> Walk<'_> {
        Walk { manager: self, held: RefCell::default() }
    }
}

impl Drop for Manager {
    fn drop(&mut self) {
        // SAFETY: no handle is left.
        unsafe { (self.cal.Cal_BddManagerQuit)(self.raw) };
    }
}

/// CAL's nodes move, so a walk goes by handles. It holds them all, lest an address be used twice.
pub struct Walk<'a> {
    manager: &'a Manager,
    held: RefCell<Vec<Handle>>,
}

impl Graph for Walk<'_> {
    type Edge = Edge;

    fn view(&self, &Edge(node): &Edge) -> View<Edge> {
        let Manager { cal, raw, .. } = self.manager;
        if let Some(value) = self.manager.as_constant(Edge(node)) {
            return View::Constant(value);
        }
        // SAFETY: the root or `held` keeps the handle alive.
        let (id, low, high) = unsafe {
            (
                (cal.Cal_BddGetIfId)(*raw, node),
                (cal.Cal_BddElse)(*raw, node),
                (cal.Cal_BddThen)(*raw, node),
            )
        };
        self.held.borrow_mut().extend([low, high]);
        // CAL numbers its variables from 1.
        View::Inner(Var::from(id) - 1, Edge(low), Edge(high))
    }

    fn key(&self, edge: &Edge) -> u64 {
        (edge.0.addr() / 16 * 2 + (edge.0.addr() & 1)) as u64
    }
}

impl Drop for Walk<'_> {
    fn drop(&mut self) {
        self.held.take().into_iter().for_each(|handle| drop(self.manager.own(handle)));
    }
}
