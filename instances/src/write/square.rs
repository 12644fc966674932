//! The formats of squares. Each numbers symbols in its own way; only grids keep the labels.

use std::io::{self, Write};

use crate::{Cell, Label, Square};

pub(super) fn pls(square: &Square, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "order {}", square.order())?;
    let field = |cell| format!("{:4}", square.get(cell).map_or(-1, |symbol| symbol as i32));
    writeln!(output, "{}", joined(square, field, "", "\n"))
}

pub(super) fn grid(square: &Square, output: &mut dyn Write) -> io::Result<()> {
    let Some(boxes) = square.boxes() else { return write!(output, "{square}") };
    for (index, row) in rows(square).iter().enumerate() {
        let parts = row.chunks(boxes.columns()).map(|cells| cells.join(square.separator()));
        let parts: Vec<_> = parts.collect();
        if index > 0 && index.is_multiple_of(boxes.rows()) {
            let dashes = "-".repeat(parts[0].chars().count());
            writeln!(output, "{}", vec![dashes; parts.len()].join("-+-"))?;
        }
        writeln!(output, "{}", parts.join(" | "))?;
    }
    Ok(())
}

/// Other programs expect a Sudoku of order 9 to have no blanks or borders.
pub(super) fn sudoku(square: &Square, output: &mut dyn Write) -> io::Result<()> {
    let rows: Vec<_> = rows(square).iter().map(|row| row.concat()).collect();
    if square.order() == 9 && square.needs_restrictions() {
        return writeln!(output, "{}", rows.concat());
    }
    if rows.len() != 9 || rows[0].len() != 9 {
        return grid(square, output);
    }
    writeln!(output, "{}", rows.join("\n"))
}

pub(super) fn csv(square: &Square, output: &mut dyn Write) -> io::Result<()> {
    if let Some(boxes) = square.boxes() {
        writeln!(output, "Sudoku with {boxes} boxes{}", ",".repeat(square.order() - 1))?;
    }
    // A row of empty fields would be lost by a spreadsheet, or taken for spacing.
    let line = |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| cell.trim())).join(",");
    rows(square).iter().try_for_each(|row| writeln!(output, "{}", line(row)))
}

pub(super) fn minizinc(square: &Square, output: &mut dyn Write) -> io::Result<()> {
    let field = |cell| square.get(cell).map_or(0, |symbol| symbol + 1).to_string();
    writeln!(output, "N={};\nstart=[|\n{}|];", square.order(), joined(square, field, ", ", "|\n"))
}

pub(super) fn triples(square: &Square, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "{}", square.order())?;
    square
        .givens()
        .try_for_each(|(cell, symbol)| writeln!(output, "{} {} {symbol}", cell.row, cell.column))
}

pub(super) fn colouring(square: &Square, output: &mut dyn Write) -> io::Result<()> {
    let order = square.order();
    let vertex = |row, column| row * order + column + 1;
    writeln!(output, "p edge {} {}", order * order, square.edge_count())?;
    for cell @ Cell { row, column } in square.cells() {
        let in_box = square.boxes().into_iter().flat_map(|boxes| boxes.later_diagonals(cell));
        let across = (column + 1..order).map(|other| vertex(row, other));
        let down = (row + 1..order).map(|other| vertex(other, column));
        for neighbour in across.chain(down).chain(in_box.map(|at| vertex(at.row, at.column))) {
            writeln!(output, "e {} {neighbour}", vertex(row, column))?;
        }
    }
    for cell in square.cells() {
        write!(output, "f {}", vertex(cell.row, cell.column))?;
        let symbols = square.get(cell).map_or(0..order, |given| given..given + 1);
        for symbol in symbols.filter(|&symbol| square.allows(cell, symbol)) {
            write!(output, " {}", symbol + 1)?;
        }
        writeln!(output)?;
    }
    Ok(())
}

/// Whether its restrictions can be written as pencil marks.
pub(super) fn takes_marks(square: &Square) -> bool {
    square.boxes().is_some() && square.order() <= 9 && square.label(0) == Label::Number(1)
}

/// The cells as a grid shows them: symbols, or pencil marks such as `1.3.....9`.
fn rows(square: &Square) -> Vec<Vec<String>> {
    if !square.needs_restrictions() {
        return square.aligned_rows();
    }
    let mark = |cell, symbol| {
        let is_open =
            square.allows(cell, symbol) && square.get(cell).is_none_or(|given| given == symbol);
        if is_open { square.symbol_name(symbol) } else { ".".to_owned() }
    };
    let marks = |cell| (0..square.order()).map(|symbol| mark(cell, symbol)).collect();
    let cells = Vec::from_iter(square.cells().map(marks));
    cells.chunks(square.order()).map(<[_]>::to_vec).collect()
}

fn joined(
    square: &Square,
    field: impl Fn(Cell) -> String,
    between_cells: &str,
    between_rows: &str,
) -> String {
    let fields: Vec<_> = square.cells().map(field).collect();
    let rows: Vec<_> = fields.chunks(square.order()).map(|row| row.join(between_cells)).collect();
    rows.join(between_rows)
}
