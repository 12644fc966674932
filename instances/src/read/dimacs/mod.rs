//! DIMACS CNF, streamed.
//!
//! Nearly all of a formula is short numbers between blanks, which `take_numbers` reads eight
//! bytes at a time. It stops at anything else and leaves that one word to `take_word`, which knows
//! the whole format. The header's counts may be wrong, so no memory is reserved from them.

mod counting;
mod extras;

pub use counting::Counting;
use counting::Directive;
pub use extras::Call;
pub(super) use extras::Extras;
use extras::Tagged;

use super::{
    digits::leading_number,
    foreign::{MAX_SAT, QDIMACS},
};
use crate::{
    Cnf, Lit, ReadError, Source, Var,
    error::{Diagnostics, quote},
};

/// The most bytes in a word, or in the header line.
const WORD_LIMIT: usize = 1024;

/// What DOS programs end a file with.
const END_OF_FILE: u8 = 0x1a;

/// `is_plain` says that a flag or the file's name rules out weights.
pub(super) fn read(
    mut source: Source,
    is_plain: bool,
    takes_calls: bool,
    diagnostics: &mut Diagnostics,
) -> Result<(Cnf, Extras), ReadError> {
    let mut parser = Parser {
        cnf: Cnf::default(),
        header: None,
        line: 1,
        last_number_line: 0,
        trailer_line: None,
        empty_clause_line: None,
        wraps: Vec::new(),
        tagged: None,
        extras: Extras::default(),
        takes_calls,
        diagnostics,
    };
    loop {
        if parser.trailer_line.is_none() && parser.tagged.is_none() {
            let taken = parser.take_numbers(source.peek(1)?);
            source.consume(taken);
        }
        parser.check_size()?;
        if source.peek(1)?.is_empty() {
            return parser.finish(is_plain);
        }
        parser.take_word(&mut source)?;
    }
}

struct Header {
    line: u64,
    variables: u64,
    clauses: u64,
    /// Whether a third number counts the variables of a projection.
    is_projected: bool,
}

struct Parser<'a> {
    cnf: Cnf,
    header: Option<Header>,
    line: u64,
    /// The line of the last literal or 0, or 0 before the first.
    last_number_line: u64,
    /// The line of the `%` that ends the formulas of SATLIB, once it is passed.
    trailer_line: Option<u64>,
    /// The line of the first 0 that has no literal before it.
    empty_clause_line: Option<u64>,
    /// The number of literals before each line end inside a clause, in case a 0 is missing there.
    /// At most as many are kept as the header counts clauses.
    wraps: Vec<usize>,
    tagged: Option<Tagged>,
    extras: Extras,
    /// Whether incremental CNF is welcome.
    takes_calls: bool,
    diagnostics: &'a mut Diagnostics,
}

impl Parser<'_> {
    /// Takes blanks and numbers of up to eight digits, and says how many bytes they were.
    fn take_numbers(&mut self, text: &[u8]) -> usize {
        let mut rest = text;
        // A sign, eight digits and the blank after them.
        while let Some(window) = rest.first_chunk::<10>() {
            let sign = usize::from(window[0] == b'-');
            let digits = window[sign..].first_chunk().expect("nine bytes are left");
            let (number, length) = leading_number(digits);
            let after = window[sign + length];
            if !after.is_ascii_whitespace() {
                break;
            }
            if number > 0 {
                self.cnf.push_literal(Var::from_index(number as usize - 1).lit(sign == 0));
                self.last_number_line = self.line;
            } else if sign == 1 {
                break;
            } else if length > 0 {
                self.close_clause();
                self.last_number_line = self.line;
            }
            self.pass_blank(after);
            rest = &rest[sign + length + 1..];
        }
        text.len() - rest.len()
    }

    /// Takes one blank or one word, with the rest of its line if it opens a header or a comment.
    fn take_word(&mut self, source: &mut Source) -> Result<(), ReadError> {
        let ahead = source.peek(WORD_LIMIT + 1)?;
        let ahead = &ahead[..ahead.len().min(WORD_LIMIT + 1)];
        let word = ahead.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let opens_line = self.last_number_line != self.line;
        let is_between = !self.cnf.has_open_clause() && self.tagged.is_none();
        let may_direct = opens_line
            && matches!(word, [b'c' | b'C'] | [b'c' | b'C', 0x80..=0xff, ..] | b"vp" | b"w");
        if let Some(directive) = may_direct.then(|| Directive::opening(ahead)).flatten() {
            let text = source.take_line()?;
            return self.extras.directives.add(directive, &text, self.line, self.diagnostics);
        }
        let mut length = word.len();
        match word {
            [] => {
                self.pass_blank(ahead[0]);
                length = 1;
            }
            [b'x' | b'X'] | [b'x' | b'X', b'-' | b'0'..=b'9', ..] if opens_line || is_between => {
                if self.extras.calls.is_some() {
                    return Err(self.error("an incremental file cannot have XOR lines"));
                }
                self.open_tagged()?;
                length = 1;
            }
            [b'a' | b'A'] if self.extras.calls.is_some() => self.open_tagged()?,
            [b'c' | b'C', rest @ ..] if opens_line || rest.is_empty() => {
                return source.skip_to_line_end();
            }
            [b'%' | END_OF_FILE] => self.trailer_line = Some(self.line),
            [b'p' | b'P'] if opens_line => {
                let line = ahead.split(|&byte| byte == b'\n').next().unwrap_or_default();
                self.take_header(&String::from_utf8_lossy(line))?;
                length = line.len();
            }
            _ => self.take_number(word, opens_line)?,
        }
        if length > WORD_LIMIT {
            let cause = format!("a word or header is longer than the limit of {WORD_LIMIT} bytes");
            return Err(self.error(cause));
        }
        source.consume(length);
        Ok(())
    }

    /// Takes the `x` or `a` that opens a list of literals.
    fn open_tagged(&mut self) -> Result<(), ReadError> {
        self.check_closed()?;
        if self.cnf.has_open_clause() {
            return Err(self.error("the clause before this line does not end in 0"));
        }
        self.last_number_line = self.line;
        self.tagged = Some(Tagged { line: self.line, literals: Vec::new() });
        Ok(())
    }

    fn check_closed(&self) -> Result<(), ReadError> {
        let unclosed =
            |tagged: &Tagged| self.diagnostics.error(tagged.line, "this line must end in 0");
        self.tagged.as_ref().map(unclosed).map_or(Ok(()), Err)
    }

    #[inline]
    fn close_clause(&mut self) {
        if !self.cnf.has_open_clause() {
            self.empty_clause_line.get_or_insert(self.line);
        }
        self.cnf.close_clause();
    }

    #[inline]
    fn pass_blank(&mut self, blank: u8) {
        self.line += u64::from(blank == b'\n');
        if (blank == b'\n') & self.cnf.has_open_clause() {
            let promised = self.header.as_ref().map_or(0, |header| header.clauses as usize);
            let position = self.cnf.literal_count();
            if self.wraps.len() <= promised && self.wraps.last() != Some(&position) {
                self.wraps.push(position);
            }
        }
    }

    fn take_number(&mut self, word: &[u8], opens_line: bool) -> Result<(), ReadError> {
        let (negated, digits) = match word {
            [sign @ (b'-' | b'+'), digits @ ..] => (*sign == b'-', digits),
            _ => (false, word),
        };
        let Some(number) = saturating_number(digits).filter(|&number| number > 0 || !negated)
        else {
            return Err(self.error(explain_stray(word, opens_line)));
        };
        if let Some(trailer) = self.trailer_line {
            if number == 0 {
                return Ok(());
            }
            let cause = format!("a clause follows the `%` that ends the formula on line {trailer}");
            return Err(self.error(cause));
        }
        self.last_number_line = self.line;
        match i32::try_from(number).ok().and_then(Lit::from_dimacs) {
            Some(lit) => {
                let lit = if negated { !lit } else { lit };
                match &mut self.tagged {
                    Some(tagged) => tagged.literals.push(lit),
                    None => self.cnf.push_literal(lit),
                }
            }
            None if number == 0 => match self.tagged.take() {
                Some(tagged) => self.extras.add(tagged, self.cnf.clause_count()),
                None => self.close_clause(),
            },
            None if self.header.is_none() && opens_line && !negated => {
                let cause = format!(
                    "{} is past the limit on variables; if it is a weight, {MAX_SAT}",
                    quote(word)
                );
                return Err(self.error(cause));
            }
            None => {
                let (word, limit) = (quote(word), Var::LIMIT);
                return Err(self.error(format!("{word} is past the limit of {limit} variables")));
            }
        }
        Ok(())
    }

    fn take_header(&mut self, line: &str) -> Result<(), ReadError> {
        let lowered = line.to_ascii_lowercase();
        let words: Vec<_> = lowered.split_whitespace().take_while(|&word| word != "c").collect();
        let counts = match words[1..] {
            ["cnf" | "pcnf", variables, clauses] | ["cnf" | "pcnf", variables, clauses, _] => {
                saturating_number(variables.as_bytes()).zip(saturating_number(clauses.as_bytes()))
            }
            ["wcnf", ..] => return Err(self.error(MAX_SAT)),
            ["gcnf" | "knf" | "cnf+" | "dnf" | "sat" | "satx" | "sate" | "satex", ..] => {
                let kind = words[1].to_uppercase();
                return Err(
                    self.error(format!("this is the {kind} format; only plain CNF can be solved"))
                );
            }
            ["inccnf", ..] if self.takes_calls => Some((0, 0)),
            ["inccnf", ..] => {
                return Err(self.error(
                    "this is incremental CNF, not one formula; `tailcut solve` answers its calls",
                ));
            }
            _ => None,
        };
        let Some((variables, clauses)) = counts else {
            let found = quote(line.trim_end());
            return Err(self.error(format!("expected `p cnf VARIABLES CLAUSES`, found {found}")));
        };
        if let Some(first) = &self.header {
            return Err(self.error(format!("a second header; the first is on line {}", first.line)));
        }
        if self.last_number_line > 0 {
            return Err(self.error("the header comes after the first clause"));
        }
        for (count, limit, what) in
            [(variables, Var::LIMIT, "variables"), (clauses, Cnf::CLAUSE_LIMIT, "clauses")]
        {
            if count > limit as u64 {
                let cause = format!("the header promises more than the limit of {limit} {what}");
                return Err(self.error(cause));
            }
        }
        self.extras.calls = (words[1] == "inccnf").then(Vec::new);
        let is_projected = words[1] == "pcnf" || (words[1] == "cnf" && words.len() > 4);
        self.header = Some(Header { line: self.line, variables, clauses, is_projected });
        Ok(())
    }

    fn check_size(&self) -> Result<(), ReadError> {
        let (limit, what) = if self.cnf.literal_count() > Cnf::LITERAL_LIMIT {
            (Cnf::LITERAL_LIMIT, "literals")
        } else if self.cnf.clause_count() > Cnf::CLAUSE_LIMIT {
            (Cnf::CLAUSE_LIMIT, "clauses")
        } else {
            return Ok(());
        };
        Err(self.error(format!("the formula is past the limit of {limit} {what}")))
    }

    fn finish(self, is_plain: bool) -> Result<(Cnf, Extras), ReadError> {
        self.check_closed()?;
        let Self {
            mut cnf,
            header,
            last_number_line,
            empty_clause_line,
            wraps,
            mut extras,
            diagnostics,
            ..
        } = self;
        extras.directives.finish(diagnostics)?;
        if let Some(Header { line, is_projected: true, .. }) = header
            && extras.directives.projection.is_none()
        {
            let cause = "expected `p cnf VARIABLES CLAUSES`, since no line names a projection";
            return Err(diagnostics.error(line, cause));
        }
        // Unless the header counts it, an empty clause may well be a mistake.
        let lone_zero = empty_clause_line.map_or(String::new(), |line| {
            format!("; the lone 0 on line {line} is an empty clause, which makes the formula unsatisfiable")
        });
        if header.is_none() {
            if last_number_line == 0 {
                let cause = "there is no header and no clause; the empty formula is `p cnf 0 0`";
                return Err(diagnostics.error(None, cause));
            }
            let may_be_weighted =
                !is_plain && extras.xors.clause_count() == 0 && could_have_weights(&cnf);
            if may_be_weighted && has_odd_first_number(&cnf) {
                let cause = "there is no header and every clause starts with a positive number, so this \
                             may be weighted MaxSAT (WCNF), which cannot be solved, or plain CNF: for that, give --cnf";
                return Err(diagnostics.error(None, cause));
            }
            let guess =
                if may_be_weighted { "; it is read as plain CNF, with no weights" } else { "" };
            diagnostics.warn(None, format!("there is no `p cnf` header{guess}{lone_zero}"))?;
        }
        if cnf.has_open_clause() {
            diagnostics.warn(last_number_line, "the last clause does not end in 0")?;
            cnf.close_clause();
        }
        let xors = std::mem::take(&mut extras.xors);
        cnf.declare_variables(xors.variable_count());
        if let Some(Header { line, variables, clauses, .. }) =
            header.filter(|_| extras.calls.is_none())
        {
            let (largest, count) = (cnf.variable_count(), cnf.clause_count());
            if largest as u64 > variables {
                let cause = format!(
                    "the header has variables up to {variables}, but the file has {largest}"
                );
                diagnostics.warn(line, cause)?;
            }
            // Some programs count the XOR lines among the clauses, and others do not.
            if ![count, count + xors.clause_count() + extras.empty_xors]
                .contains(&(clauses as usize))
            {
                let mut cause =
                    format!("the header counts {clauses} clauses, but the file has {count}");
                if let Some(mended) = one_clause_a_line(&cnf, &wraps, clauses as usize) {
                    cause +=
                        "; it is right if each line is a clause, so the missing 0s are supplied";
                    cnf = mended;
                }
                diagnostics.warn(line, cause + &lone_zero)?;
            }
            cnf.declare_variables(variables as usize);
        }
        if xors.clause_count() > 0 && !cnf.add_xor_lines(xors) {
            return Err(diagnostics
                .error(None, "as clauses, its XOR lines would pass the limits of a formula"));
        }
        cnf.shrink_to_fit();
        Ok((cnf, extras))
    }

    fn error(&self, cause: impl Into<String>) -> ReadError {
        self.diagnostics.error(self.line, cause)
    }
}

/// The formula with a clause end at each of `wraps`, if that makes exactly `promised` clauses.
/// SATLIB's `dubois100` lacks 202 of its 0s, and is satisfiable if its lines are run together.
fn one_clause_a_line(cnf: &Cnf, wraps: &[usize], promised: usize) -> Option<Cnf> {
    if !(cnf.clause_count()..=cnf.clause_count() + wraps.len()).contains(&promised) {
        return None;
    }
    let (mut split, mut wraps) = (Cnf::default(), wraps.iter().peekable());
    for clause in cnf.clauses() {
        for (index, &lit) in clause.iter().enumerate() {
            if wraps.next_if_eq(&&split.literal_count()).is_some() && index > 0 {
                split.close_clause();
            }
            split.push_literal(lit);
        }
        split.close_clause();
    }
    (split.clause_count() == promised).then_some(split)
}

/// Whether each clause could be a weight and some literals, as in the WCNF that has no header.
fn could_have_weights(cnf: &Cnf) -> bool {
    cnf.clause_count() > 0
        && cnf.clauses().all(|clause| matches!(clause, [weight, _, ..] if weight.is_positive()))
}

/// Whether some clause's first number would be odd as a literal: its variable comes again in the
/// clause, or is beyond all that follow a first number.
fn has_odd_first_number(cnf: &Cnf) -> bool {
    let largest = cnf.clauses().flat_map(|clause| &clause[1..]).map(|lit| lit.var()).max();
    cnf.clauses().any(|clause| {
        let first = clause[0].var();
        Some(first) > largest || clause[1..].iter().any(|lit| lit.var() == first)
    })
}

/// Says what a word that is no literal may be. Skipping it would change the formula.
fn explain_stray(word: &[u8], opens_line: bool) -> String {
    let found = quote(word);
    match word.to_ascii_lowercase()[..] {
        [b'a' | b'e'] if opens_line => format!("{found} is a quantifier, so {QDIMACS}"),
        [b'h'] if opens_line => MAX_SAT.into(),
        _ if word.contains(&0) => "this is binary data, not DIMACS text".into(),
        [first, ..] if opens_line && !first.is_ascii_digit() && first != b'-' => {
            format!("expected a literal, found {found}; a comment starts with `c`")
        }
        _ => format!("expected a literal or the 0 that ends a clause, found {found}"),
    }
}

fn saturating_number(digits: &[u8]) -> Option<u64> {
    let append = |number: u64, digit: &u8| {
        digit
            .is_ascii_digit()
            .then(|| number.saturating_mul(10).saturating_add((digit - b'0').into()))
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}
