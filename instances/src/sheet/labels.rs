//! The numbers or letters that pandas, R and spreadsheets put above the columns and before the rows.

/// Whether two or more cells count in steps of one: `0 1 2`, `1 2 3`, `V1 V2 V3` or `A B C`.
pub fn counts_up<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut places = cells.into_iter().map(place);
    let Some(Some((form, first @ (0 | 1)))) = places.next() else { return false };
    let mut places = places.zip(first + 1..).peekable();
    places.peek().is_some() && places.all(|(place, expected)| place == Some((form, expected)))
}

/// What surrounds a label's number, and the number. Letters count as a spreadsheet's columns do.
fn place(label: &str) -> Option<((&str, &str), u64)> {
    let Some(start) = label.find(|c: char| c.is_ascii_digit()) else {
        let is_letters =
            (1..=2).contains(&label.len()) && label.bytes().all(|b| b.is_ascii_alphabetic());
        let digits = label.bytes().map(|letter| u64::from(letter & 0x1f));
        return is_letters.then(|| (("A", "A"), digits.fold(0, |place, digit| 26 * place + digit)));
    };
    let (prefix, rest) = label.split_at(start);
    let (digits, suffix) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    Some(((prefix, suffix), digits.parse().ok()?))
}
