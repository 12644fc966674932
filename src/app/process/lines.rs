//! Turns a program's output, which arrives in pieces of any size, into lines.

/// Joins pieces into lines.
#[derive(Default)]
pub(crate) struct LineBuffer {
    unfinished: Vec<u8>,
}

impl LineBuffer {
    /// Calls `line` with each line that `piece` completes, without its line end.
    pub(crate) fn feed(&mut self, piece: &[u8], mut line: impl FnMut(&str)) {
        for part in piece.split_inclusive(|&byte| byte == b'\n') {
            self.unfinished.extend_from_slice(part);
            if part.ends_with(b"\n") {
                line(String::from_utf8_lossy(&self.unfinished).trim_end());
                self.unfinished.clear();
            }
        }
    }

    /// The length of the line that has not ended yet.
    pub(crate) fn pending(&self) -> usize {
        self.unfinished.len()
    }
}

/// The end of a stream, which is where a program says why it failed.
#[derive(Default)]
pub(crate) struct OutputTail(Vec<u8>);

impl OutputTail {
    const BYTES: usize = 2048;
    const LINES: usize = 8;

    pub(crate) fn feed(&mut self, piece: &[u8]) {
        self.0.extend_from_slice(&piece[piece.len().saturating_sub(Self::BYTES)..]);
        self.0.drain(..self.0.len().saturating_sub(Self::BYTES));
    }

    /// The last lines, each indented on a new line, for the end of a message.
    pub(crate) fn quoted(&self) -> String {
        let text = String::from_utf8_lossy(&self.0);
        let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let last = &lines[lines.len().saturating_sub(Self::LINES)..];
        last.iter().flat_map(|line| ["\n    ", line]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_do_not_depend_on_where_the_pieces_break() {
        let text = "s SAT\r\n\nv é 0\nrest".as_bytes();
        for size in 1..text.len() {
            let (mut lines, mut seen) = (LineBuffer::default(), Vec::new());
            for piece in text.chunks(size) {
                lines.feed(piece, |line| seen.push(line.to_owned()));
            }
            assert_eq!(seen, ["s SAT", "", "v é 0"]);
            assert_eq!(lines.pending(), 4);
        }
    }
}
