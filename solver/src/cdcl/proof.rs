//! DRAT proofs, in text or binary, from any number of threads.
//!
//! Each engine buffers its own steps and appends them to the shared [`Proof`] in whole blocks.
//! A checker treats the formula as a multiset, so engines that each add their own copy of a clause
//! may each delete it without harming the others.

use std::{
    fmt,
    io::{self, Write},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use tailcut_instances::{Lit, Renumbering, Var};

/// How many bytes an engine gathers before it takes the lock.
const BLOCK: usize = 1 << 16;

/// How a proof is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofFormat {
    /// One step a line, with literals as in DIMACS.
    Text,
    /// The variable-length encoding of `drat-trim`.
    Binary,
}

/// Where a proof goes. Its clones write to the same place, and it ends at the first empty clause.
#[derive(Clone)]
pub struct Proof {
    format: ProofFormat,
    renumbering: Option<Arc<Renumbering>>,
    sink: Arc<Mutex<Sink>>,
}

struct Sink {
    output: Box<dyn Write + Send>,
    is_closed: bool,
    error: Option<io::Error>,
    /// No variable from this index on has been handed out.
    next_variable: usize,
}

impl Proof {
    /// A proof that is written to `output`, which needs no buffer of its own.
    pub fn new(output: impl Write + Send + 'static, format: ProofFormat) -> Self {
        let sink =
            Sink { output: Box::new(output), is_closed: false, error: None, next_variable: 0 };
        Self { format, renumbering: None, sink: Arc::new(Mutex::new(sink)) }
    }

    /// The same proof, for engines that search a [renumbered](tailcut_instances::Cnf::renumbered)
    /// formula. Their steps are written in the numbers of the original.
    #[must_use]
    pub fn renumbered(self, renumbering: Renumbering) -> Self {
        Self { renumbering: Some(Arc::new(renumbering)), ..self }
    }

    /// Whether a write has failed, so that further search is in vain.
    pub fn has_failed(&self) -> bool {
        self.lock().error.is_some()
    }

    /// Ends the proof, and returns the first error that writing it met.
    pub fn finish(&self) -> io::Result<()> {
        let mut sink = self.lock();
        sink.is_closed = true;
        sink.error.take().map_or_else(|| sink.output.flush(), Err)
    }

    fn lock(&self) -> MutexGuard<'_, Sink> {
        self.sink.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Proof").field("format", &self.format).finish_non_exhaustive()
    }
}

/// One engine's access to a proof. Without a proof, it does nothing.
#[derive(Clone, Default)]
pub(crate) struct ProofWriter {
    proof: Option<Proof>,
    block: Vec<u8>,
    /// How many variables the problem has.
    variables: usize,
    /// What the proof calls each variable that this engine has added.
    added: Vec<Var>,
}

impl ProofWriter {
    pub fn new(proof: Option<Proof>, variables: usize) -> Self {
        Self { proof, variables, ..Self::default() }
    }

    pub fn is_active(&self) -> bool {
        self.proof.is_some()
    }

    /// Adds a clause that is implied by unit propagation, or is RAT on its first literal.
    #[inline]
    pub fn add(&mut self, clause: &[Lit]) {
        if self.is_active() {
            self.write(false, clause);
        }
    }

    #[inline]
    pub fn delete(&mut self, clause: &[Lit]) {
        if self.is_active() {
            self.write(true, clause);
        }
    }

    /// Gives the engine's next variable a name that no other writer uses.
    pub fn add_variable(&mut self) {
        if let Some(proof) = &self.proof {
            let mut sink = proof.lock();
            let index = sink.next_variable.max(self.variables);
            sink.next_variable = index + 1;
            self.added.push(Var::from_index(index));
        }
    }

    /// Makes the steps so far available to the other writers.
    pub fn flush(&mut self) {
        self.append(false);
    }

    fn write(&mut self, is_deletion: bool, clause: &[Lit]) {
        let Some(proof) = &self.proof else { return };
        let named = clause.iter().map(|&lit| match lit.var().index().checked_sub(self.variables) {
            Some(index) => self.added[index].lit(lit.is_positive()),
            None => lit,
        });
        let named =
            named.map(|lit| proof.renumbering.as_ref().map_or(lit, |back| back.original(lit)));
        match proof.format {
            ProofFormat::Text => write_text(&mut self.block, is_deletion, named),
            ProofFormat::Binary => write_binary(&mut self.block, is_deletion, named),
        }
        if clause.is_empty() || self.block.len() >= BLOCK {
            self.append(clause.is_empty());
        }
    }

    fn append(&mut self, is_last: bool) {
        let Some(proof) = &self.proof else { return };
        let mut sink = proof.lock();
        if !sink.is_closed {
            sink.error = sink.output.write_all(&self.block).err();
            sink.is_closed = is_last || sink.error.is_some();
        }
        self.block.clear();
    }
}

fn write_text(block: &mut Vec<u8>, is_deletion: bool, clause: impl Iterator<Item = Lit>) {
    if is_deletion {
        block.extend_from_slice(b"d ");
    }
    for lit in clause {
        if !lit.is_positive() {
            block.push(b'-');
        }
        let (start, mut number) = (block.len(), lit.var().index() + 1);
        while number > 0 {
            block.push(b'0' + (number % 10) as u8);
            number /= 10;
        }
        block[start..].reverse();
        block.push(b' ');
    }
    block.extend_from_slice(b"0\n");
}

fn write_binary(block: &mut Vec<u8>, is_deletion: bool, clause: impl Iterator<Item = Lit>) {
    block.push(if is_deletion { b'd' } else { b'a' });
    for lit in clause {
        let mut number = lit.code() + 2;
        while number >= 0x80 {
            block.push(number as u8 | 0x80);
            number >>= 7;
        }
        block.push(number as u8);
    }
    block.push(0);
}
