//! tailcut as a C library, behind IPASIR. `include/ipasir.h` describes each function.
//!
//! ```
//! use tailcut_ipasir::{ipasir_add, ipasir_assume, ipasir_failed, ipasir_init, ipasir_solve};
//!
//! let mut solver = ipasir_init();
//! [-1, 0].into_iter().for_each(|lit| ipasir_add(&mut solver, lit));
//! ipasir_assume(&mut solver, 1);
//! assert_eq!((ipasir_solve(&mut solver), ipasir_failed(&solver, 1)), (20, 1));
//! ```
//!
//! References and boxes have the layout of C's pointers, so the only unsafe code is calling back.

use std::ffi::{c_char, c_int, c_void};

use tailcut::{Incremental, Limits, Lit, Reply, Stop, Var, Work};

/// How far the search goes between two rounds of callbacks: about a millisecond.
const TICKS_BETWEEN_CALLBACKS: u64 = Work::TICKS_PER_SECOND / 1000;

type Terminate = unsafe extern "C" fn(data: *mut c_void) -> c_int;
type Learn = unsafe extern "C" fn(data: *mut c_void, clause: *mut i32);

/// The solver, which C sees as a `void *`.
#[derive(Default)]
pub struct Solver {
    solver: Incremental,
    clause: Vec<Lit>,
    assumptions: Vec<Lit>,
    /// The last call's reply, until the problem changes.
    reply: Option<Reply>,
    terminate: Option<Callback<Terminate>>,
    learn: Option<Callback<Learn>>,
}

#[derive(Clone, Copy)]
struct Callback<F> {
    function: F,
    data: *mut c_void,
}

/// The solver's name and version.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_signature() -> *const c_char {
    concat!("tailcut ", env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A new solver with no clauses.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_init() -> Box<Solver> {
    Box::default()
}

/// Frees a solver.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_release(solver: Option<Box<Solver>>) {
    drop(solver);
}

/// Adds a literal to the clause being built, or ends that clause with 0.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_add(solver: &mut Solver, lit_or_zero: i32) {
    solver.reply = None;
    if lit_or_zero == 0 {
        solver.solver.add_clause(&solver.clause);
        solver.clause.clear();
    } else {
        solver.clause.push(literal(lit_or_zero));
    }
}

/// Assumes a literal for the next call of [`ipasir_solve`] only.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_assume(solver: &mut Solver, lit: i32) {
    solver.reply = None;
    solver.assumptions.push(literal(lit));
}

/// 10 if the clauses and assumptions are satisfiable, 20 if not, 0 if terminated.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_solve(solver: &mut Solver) -> c_int {
    let mut reply = solver.search();
    solver.assumptions.clear();
    let code = match &mut reply {
        Reply::Satisfiable(_) => 10,
        Reply::Unsatisfiable(failed) => {
            failed.sort_unstable();
            20
        }
        Reply::Unknown(_) => 0,
    };
    solver.reply = Some(reply);
    code
}

/// `lit` if it is true in the model, `-lit` if it is false, and 0 if there is no model.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_val(solver: &Solver, lit: i32) -> i32 {
    match &solver.reply {
        Some(Reply::Satisfiable(model)) if model.satisfies(literal(lit)) => lit,
        Some(Reply::Satisfiable(_)) => -lit,
        _ => 0,
    }
}

/// 1 if the assumption `lit` was used to refute the formula, else 0.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_failed(solver: &Solver, lit: i32) -> c_int {
    let Some(Reply::Unsatisfiable(failed)) = &solver.reply else { return 0 };
    failed.binary_search(&literal(lit)).is_ok().into()
}

/// Sets or removes the callback that stops a search by returning non-zero.
///
/// # Safety
/// Until it is replaced, `terminate(data)` must be safe to call, and must not use this solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_terminate(
    solver: &mut Solver,
    data: *mut c_void,
    terminate: Option<Terminate>,
) {
    solver.terminate = terminate.map(|function| Callback { function, data });
}

/// Sets or removes the callback that takes each learned clause of at most `max_length` literals.
///
/// # Safety
/// Until it is replaced, `learn(data, clause)` must be safe to call with any clause that ends in 0,
/// and must not use this solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_learn(
    solver: &mut Solver,
    data: *mut c_void,
    max_length: c_int,
    learn: Option<Learn>,
) {
    solver.learn = learn.map(|function| Callback { function, data });
    solver.solver.report_learned(learn.and(max_length.try_into().ok()).unwrap_or(0));
}

impl Solver {
    fn search(&mut self) -> Reply {
        let has_callbacks = self.terminate.is_some() || self.learn.is_some();
        let limits =
            Limits::new().ticks(if has_callbacks { TICKS_BETWEEN_CALLBACKS } else { u64::MAX });
        while !self.is_told_to_stop() {
            let reply = self.solver.solve_within(&self.assumptions, limits);
            self.pass_on_learned_clauses();
            match reply.unwrap_or_else(|error| panic!("{error}")) {
                Reply::Unknown(_) => {}
                verdict => return verdict,
            }
        }
        Reply::Unknown(Stop::Interrupted)
    }

    fn is_told_to_stop(&self) -> bool {
        // SAFETY: the caller of `ipasir_set_terminate` vouched for this call.
        self.terminate.is_some_and(|Callback { function, data }| unsafe { function(data) } != 0)
    }

    fn pass_on_learned_clauses(&mut self) {
        let Some(Callback { function, data }) = self.learn else { return };
        for clause in self.solver.take_learned().clauses() {
            let mut numbers: Vec<i32> =
                clause.iter().map(|lit| lit.to_dimacs()).chain([0]).collect();
            // SAFETY: the caller of `ipasir_set_learn` vouched for this call, and the clause ends in 0.
            unsafe { function(data, numbers.as_mut_ptr()) };
        }
    }
}

/// IPASIR cannot report an error, and going on without the literal would give wrong answers.
fn literal(number: i32) -> Lit {
    Lit::from_dimacs(number)
        .unwrap_or_else(|| panic!("{number} is no literal: variables go from 1 to {}", Var::LIMIT))
}
