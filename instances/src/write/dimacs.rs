//! DIMACS CNF, written a clause at a time.

use std::io::{self, Write};

use crate::{Cnf, Encoding, EncodingForm, Lit};

const BUFFER: usize = 64 << 10;

impl Cnf {
    /// Writes the formula as DIMACS. The output needs no buffer of its own.
    pub fn write_dimacs(&self, mut output: impl Write) -> io::Result<()> {
        self.write_dimacs_with(&[], &mut output)
    }

    /// The same with these lines below the header.
    pub(super) fn write_dimacs_with(
        &self,
        lines: &[String],
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let mut writer =
            DimacsWriter::new(output, self.variable_count(), self.clause_count() as u64)?;
        lines.iter().try_for_each(|line| writeln!(writer.buffer, "{line}"))?;
        self.clauses().try_for_each(|clause| writer.write_clause(clause))?;
        writer.finish()
    }
}

impl Encoding {
    /// Writes the formula without holding it.
    pub(super) fn write_dimacs(
        &self,
        form: EncodingForm,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let clauses = self.clause_count(form).map_err(io::Error::other)?;
        let mut writer = DimacsWriter::new(output, self.variable_count(), clauses)?;
        self.try_each_clause(form, |clause| writer.write_clause(clause))?;
        writer.finish()
    }
}

struct DimacsWriter<'a> {
    output: &'a mut dyn Write,
    buffer: Vec<u8>,
    digits: itoa::Buffer,
}

impl<'a> DimacsWriter<'a> {
    fn new(output: &'a mut dyn Write, variables: usize, clauses: u64) -> io::Result<Self> {
        let mut buffer = Vec::new();
        writeln!(buffer, "p cnf {variables} {clauses}")?;
        Ok(Self { output, buffer, digits: itoa::Buffer::new() })
    }

    fn write_clause(&mut self, clause: &[Lit]) -> io::Result<()> {
        for lit in clause {
            self.buffer.extend_from_slice(self.digits.format(lit.to_dimacs()).as_bytes());
            self.buffer.push(b' ');
        }
        self.buffer.extend_from_slice(b"0\n");
        if self.buffer.len() >= BUFFER {
            self.output.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    fn finish(self) -> io::Result<()> {
        self.output.write_all(&self.buffer)?;
        self.output.flush()
    }
}
