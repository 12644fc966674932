//! Finds the instances to measure, and pairs MiniZinc models with their data.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use tailcut_instances::{BoxShape, Contents, Format, Problem, Source};

use super::record::digest_of;
use crate::app::{
    cluster::JobError,
    digest::Digest,
    experiment::find_instances,
    portfolio::{
        instance::{DATA_ENDINGS, Input, MODEL_ENDINGS, Reading, has_ending},
        solvers::SolverConfig,
    },
    progress,
};

/// Each instance among `paths`, with the digest by which its measurements are stored. Every puzzle of
/// a collection is an instance.
pub(super) fn identified(
    paths: &[PathBuf],
    reading: &Reading,
    solvers: &[SolverConfig],
) -> Result<Vec<(Input, Digest)>, JobError> {
    let (mut instances, mut sudoku_note) = (Vec::new(), None);
    for input in find(paths, solvers)? {
        let input = input.read_with(reading.clone())?;
        let bytes = digest_of(&input)?;
        let (inputs, first) = problems_in(input);
        let note = || Some((reading.reader.sudoku_note(first.as_ref()?)?, name(&inputs[0])));
        sudoku_note = sudoku_note.or_else(note);
        // The same bytes are a Sudoku under one name, and a Latin square under another.
        let boxes = match first {
            Some(Problem::Square(square)) => square.boxes().as_ref().map(BoxShape::to_string),
            _ => None,
        };
        instances.extend(inputs.into_iter().map(|input| {
            let words = input.reading.flags.iter().chain(&boxes);
            let digest = words.fold(bytes, |digest, word| digest.and(word.as_bytes()));
            (input, digest)
        }));
    }
    if let Some((note, name)) = sudoku_note {
        progress::note(format_args!("note: {name}: {note}"));
    }
    Ok(instances)
}

/// The instances in one file, and the first one's problem if it may be a grid. A formula is not read,
/// since it may be large. A file that cannot be read is reported when it is measured.
fn problems_in(input: Input) -> (Vec<Input>, Option<Problem>) {
    if input.is_model() || Format::of_path(&input.file) == Some(Format::Dimacs) {
        return (vec![input], None);
    }
    match Source::open(&input.file).and_then(|source| input.reading.reader.read_all(source)) {
        Ok(Contents::One(parsed)) => (vec![input], Some(parsed.problem)),
        Ok(Contents::Many(puzzles)) => {
            let first = (0..puzzles.len()).find_map(|index| puzzles.get(index).ok());
            let inputs = (0..puzzles.len()).map(|index| input.clone().with_puzzle(index));
            (inputs.collect(), first.map(|parsed| parsed.problem))
        }
        Err(_) => (vec![input], None),
    }
}

/// The models among `paths`, if there are any and some solver reads them. Otherwise the formulas
/// and squares: the two kinds have different features, and cannot share a knowledge base.
///
/// The JSON files that tailcut has stored are not taken for a model's data.
fn find(paths: &[PathBuf], solvers: &[SolverConfig]) -> Result<Vec<Input>, JobError> {
    let mut files = find_instances(paths, &[])?;
    let is_ours = |file: &Path| has_ending(file, &["json"]) && is_stored_by_tailcut(file);
    files.retain(|file| paths.contains(file) || !is_ours(file));
    let (models, others): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| has_ending(file, &MODEL_ENDINGS));
    let is_problem = |file: &PathBuf| paths.contains(file) || Format::of_path(file).is_some();
    let has_formulas = others.iter().any(|file| has_ending(file, &["cnf", "dimacs", "pls", "col"]));
    let can_read = |models| solvers.iter().any(|solver| solver.reads_flatzinc() == models);
    if models.is_empty() || has_formulas && !can_read(true) {
        let problems: Vec<_> = others.into_iter().filter(is_problem).map(alone).collect();
        return if problems.is_empty() {
            Err("there is no instance to measure".into())
        } else {
            Ok(problems)
        };
    }
    if has_formulas && can_read(false) {
        return Err(
            "there are both MiniZinc models and formulas; make a knowledge base of each".into()
        );
    }
    let data: Vec<_> = others.into_iter().filter(|file| has_ending(file, &DATA_ENDINGS)).collect();
    Ok(pair(&models, &data))
}

/// A data file goes with the models in its folder, or else in the nearest folder above that has any,
/// or else with the only model there is. A model that gets no data stands alone.
fn pair(models: &[PathBuf], data: &[PathBuf]) -> Vec<Input> {
    let mzn_models: Vec<_> = models.iter().filter(|model| has_ending(model, &["mzn"])).collect();
    let home = |file: &Path| {
        let is_home =
            |folder: &&Path| mzn_models.iter().any(|model| model.parent() == Some(folder));
        file.ancestors().find(is_home).map(Path::to_owned)
    };
    let homes: Vec<_> = data.iter().map(|file| home(file)).collect();
    let mut inputs = Vec::new();
    for model in models {
        let is_its = |home: &Option<PathBuf>| {
            mzn_models.contains(&model)
                && (mzn_models.len() == 1 || home.as_deref() == model.parent())
        };
        let own = data.iter().zip(&homes).filter(|(_, home)| is_its(home));
        let paired: Vec<_> =
            own.map(|(file, _)| Input::new(model.clone(), vec![file.clone()])).collect();
        inputs.extend(if paired.is_empty() { vec![alone(model.clone())] } else { paired });
    }
    inputs
}

fn is_stored_by_tailcut(path: &Path) -> bool {
    const HEAD_BYTES: u64 = 64;
    let mut head = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    head.retain(|byte| !byte.is_ascii_whitespace());
    head.starts_with(br#"{"format":"tailcut-"#)
}

fn alone(file: PathBuf) -> Input {
    Input::new(file, Vec::new())
}

/// What a knowledge base calls an instance.
pub(super) fn name(input: &Input) -> String {
    let files = input.files().map(|file| file.to_string_lossy()).collect::<Vec<_>>().join(" ");
    input.puzzle.into_iter().fold(files, |file, index| format!("{file}#{}", index + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_goes_with_the_nearest_models() {
        let paths = |names: &str| names.split(' ').map(PathBuf::from).collect::<Vec<_>>();
        let inputs = pair(
            &paths("a/m.mzn a/f.fzn a/b/n.mzn c/o.mzn"),
            &paths("a/1.dzn a/b/2.dzn a/data/3.json"),
        );
        let expected = [
            "a/m.mzn a/1.dzn",
            "a/m.mzn a/data/3.json",
            "a/f.fzn",
            "a/b/n.mzn a/b/2.dzn",
            "c/o.mzn",
        ];
        assert_eq!(inputs.iter().map(name).collect::<Vec<_>>(), expected);
    }
}
