//! Squares as DIMACS graph colouring, streamed.
//!
//! Vertices are the cells, row by row. `f VERTEX COLOURS...` lists what a cell may hold. The edges
//! must join exactly the cells that share a row, a column or a Sudoku's box: any other graph is
//! another problem.

use crate::{
    BoxShape, Cell, ReadError, Source, Square,
    bit_set::BitSet,
    error::{Diagnostics, quote},
    square::Alphabet,
};

/// The most bytes in a line that is no comment. A list of all 256 colours takes 1 KiB.
const LINE_LIMIT: usize = 64 << 10;

pub(super) fn read(mut source: Source, diagnostics: &mut Diagnostics) -> Result<Square, ReadError> {
    let mut graph: Option<Graph> = None;
    for line in 1.. {
        let ahead = source.peek(LINE_LIMIT + 1)?;
        if ahead.is_empty() {
            break;
        }
        let text = ahead.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let mut words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let outcome = match (words.next(), &mut graph) {
            (Some([b'c' | b'C', ..]), _) => Ok(()),
            _ if text.len() > LINE_LIMIT => {
                Err(format!("the line is longer than the limit of {LINE_LIMIT} bytes"))
            }
            (None | Some([0x1a]), _) => Ok(()),
            (Some(b"p" | b"P"), None) => {
                Graph::new(words.skip(1), line).map(|new| graph = Some(new))
            }
            (Some(b"e" | b"E"), Some(graph)) => graph.add_edge(words),
            (Some(b"f" | b"F"), Some(graph)) => graph.add_colours(words),
            (_, None) => Err(format!("expected `p edge VERTICES EDGES`, found {}", quote(text))),
            (_, Some(_)) => Err(format!("expected an `e`, `f` or `c` line, found {}", quote(text))),
        };
        outcome.map_err(|cause| diagnostics.error(line, cause))?;
        source.skip_to_line_end()?;
        let line_feed = source.peek(1)?.len().min(1);
        source.consume(line_feed);
    }
    let graph = graph.ok_or_else(|| diagnostics.error(None, "there is no `p edge` header"))?;
    graph.finish(diagnostics)
}

struct Graph {
    square: Square,
    header_line: u64,
    promised_edges: usize,
    edge_lines: usize,
    vertices: Vec<Vertex>,
    /// `None` until an edge joins cells of different rows and columns. Then the shapes whose boxes
    /// hold all such edges.
    boxes: Option<Vec<BoxEdges>>,
}

/// The edges within the boxes of one shape.
struct BoxEdges {
    shape: BoxShape,
    /// For each vertex, the places of its later neighbours in its box.
    neighbours: Vec<BitSet>,
}

#[derive(Clone, Default)]
struct Vertex {
    /// The columns of its later neighbours in its row.
    across: BitSet,
    /// The rows of its later neighbours in its column.
    down: BitSet,
    has_colours: bool,
}

impl Graph {
    fn new<'a>(words: impl Iterator<Item = &'a [u8]>, header_line: u64) -> Result<Self, String> {
        let [vertices, promised_edges] = two_numbers(words)?;
        let order = vertices.isqrt();
        if order * order != vertices {
            return Err(format!(
                "{vertices} vertices are not the cells of a square; {ONLY_SQUARES}"
            ));
        }
        let mut square = Square::new(order).map_err(|error| error.to_string())?;
        square.set_alphabet(Alphabet::FromOne);
        let vertices = vec![Vertex::default(); vertices];
        Ok(Self { square, header_line, promised_edges, edge_lines: 0, vertices, boxes: None })
    }

    fn add_edge<'a>(&mut self, words: impl Iterator<Item = &'a [u8]>) -> Result<(), String> {
        let [from, to] = two_numbers(words)?;
        let (low, high) = (from.min(to), from.max(to));
        let (first, second) = (self.cell(low)?, self.cell(high)?);
        match (first.row == second.row, first.column == second.column) {
            (true, false) => self.vertices[low - 1].across.insert(second.column),
            (false, true) => self.vertices[low - 1].down.insert(second.row),
            (false, false) if self.add_box_edge(first, second) => {}
            _ => return Err(format!("no square has an edge from {from} to {to}; {ONLY_SQUARES}")),
        }
        self.edge_lines += 1;
        Ok(())
    }

    /// Says whether any shape of box is left that explains the edges.
    fn add_box_edge(&mut self, first: Cell, second: Cell) -> bool {
        let order = self.square.order();
        let no_edges =
            |shape| BoxEdges { shape, neighbours: vec![BitSet::default(); order * order] };
        let boxes = self.boxes.get_or_insert_with(|| BoxShape::all(order).map(no_edges).collect());
        boxes.retain(|edges| edges.shape.box_of(first) == edges.shape.box_of(second));
        for BoxEdges { shape, neighbours } in boxes.iter_mut() {
            neighbours[first.row * order + first.column].insert(shape.place_of(second));
        }
        !boxes.is_empty()
    }

    fn add_colours<'a>(&mut self, mut words: impl Iterator<Item = &'a [u8]>) -> Result<(), String> {
        let vertex = number(words.next().unwrap_or_default())?;
        let (cell, order) = (self.cell(vertex)?, self.square.order());
        if std::mem::replace(&mut self.vertices[vertex - 1].has_colours, true) {
            return Err(format!("vertex {vertex} has a list of colours already"));
        }
        let symbol = |word| match number(word)? {
            colour if (1..=order).contains(&colour) => Ok(colour - 1),
            colour => Err(format!("colour {colour} is not among 1 to {order}")),
        };
        match words.map(symbol).collect::<Result<Vec<_>, _>>()?[..] {
            [given] => self.square.set(cell, Some(given)),
            ref allowed => self.square.restrict(cell, allowed.iter().copied()),
        }
        Ok(())
    }

    fn finish(self, diagnostics: &mut Diagnostics) -> Result<Square, ReadError> {
        let order = self.square.order();
        // If all the edges of one shape are there, they have ruled out the other shapes.
        let boxes = self.boxes.as_ref().and_then(|boxes| boxes.first());
        for ((number, cell), vertex) in (1..).zip(self.square.cells()).zip(&self.vertices) {
            let across = (cell.column + 1..order).find(|&column| !vertex.across.contains(column));
            let down = (cell.row + 1..order).find(|&row| !vertex.down.contains(row));
            let missing = (across.map(|column| cell.row * order + column))
                .or(down.map(|row| row * order + cell.column))
                .or_else(|| {
                    let BoxEdges { shape, neighbours } = boxes?;
                    let is_missing =
                        |&other: &Cell| !neighbours[number - 1].contains(shape.place_of(other));
                    shape
                        .later_diagonals(cell)
                        .find(is_missing)
                        .map(|at| at.row * order + at.column)
                });
            if let Some(other) = missing {
                let cause =
                    format!("the edge from {number} to {} is missing; {ONLY_SQUARES}", other + 1);
                return Err(diagnostics.error(None, cause));
            }
        }
        let square = match boxes {
            Some(edges) => self.square.with_boxes(edges.shape).expect("a shape of this order"),
            None => self.square,
        };
        // Files that list each edge in both directions count them in either way.
        let (promised, found) = (self.promised_edges, self.edge_lines);
        if promised != found && promised != square.edge_count() {
            let cause = format!("the header counts {promised} edges, but the file has {found}");
            diagnostics.warn(self.header_line, cause)?;
        }
        Ok(square)
    }

    fn cell(&self, vertex: usize) -> Result<Cell, String> {
        let (order, count) = (self.square.order(), self.vertices.len());
        if !(1..=count).contains(&vertex) {
            return Err(format!("vertex {vertex} is not among 1 to {count}"));
        }
        Ok(Cell::new((vertex - 1) / order, (vertex - 1) % order))
    }
}

const ONLY_SQUARES: &str = "only the graph of a Latin square or a Sudoku can be coloured";

fn two_numbers<'a>(mut words: impl Iterator<Item = &'a [u8]>) -> Result<[usize; 2], String> {
    match [words.next(), words.next(), words.next()] {
        [Some(first), Some(second), None] => Ok([number(first)?, number(second)?]),
        _ => Err("expected two numbers".into()),
    }
}

fn number(word: &[u8]) -> Result<usize, String> {
    let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
    number.ok_or_else(|| format!("expected a number, found {}", quote(word)))
}
