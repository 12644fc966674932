//! The cubes of a formula that are known to hold no solution, kept in a folder.
//!
//! Each process appends to a file of its own, so that many can share the folder without locks. A
//! line is a fact about the formula alone: it holds whatever the seed, the options or the release.
//! Leaving a line out only costs time, but a wrong line could give a wrong answer, so each has a
//! checksum that also depends on the formula.

use std::{
    collections::{HashMap, HashSet},
    fs::{self, File},
    io::{self, BufRead, BufReader, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use tailcut_instances::{Cnf, Lit};
use tailcut_solver::cubes::Refuted;
use tailcut_strategies::run_seed;

use super::{monitor::Monitor, subject::formula_hash};
use crate::error::Fault;

const FORMAT: &str = "tailcut-checkpoint";
const VERSION: u32 = 1;
const EXTENSION: &str = ".cubes.jsonl";

#[derive(Debug, thiserror::Error)]
pub(crate) enum CheckpointError {
    #[error("{}: cannot use it for the checkpoint: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    #[error(
        "{}: this checkpoint is of another formula, with {} variables and {} clauses; \
         give each formula a folder of its own", .0.display(), .1.variables, .1.clauses
    )]
    OtherFormula(PathBuf, Identity),
    #[error("{}: its first line is not that of a checkpoint; move the file away", .0.display())]
    NoHeader(PathBuf),
    #[error("{}: it has version {} of the format, and needs a newer tailcut", .0.display(), .1)]
    Newer(PathBuf, u32),
}

impl From<CheckpointError> for Fault {
    fn from(error: CheckpointError) -> Self {
        Self::Checkpoint(Box::new(error))
    }
}

/// What tells one formula from another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    formula: String,
    variables: usize,
    clauses: usize,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
    #[serde(flatten)]
    identity: Option<Identity>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    cube: Vec<i32>,
    ticks: u64,
    check: String,
}

pub(crate) struct Checkpoint {
    folder: PathBuf,
    hash: u64,
    identity: Identity,
    /// How far each file has been read.
    places: HashMap<PathBuf, Place>,
    own: Option<OwnFile>,
}

struct OwnFile {
    path: PathBuf,
    file: File,
}

#[derive(Clone, Copy, Default)]
struct Place {
    bytes: u64,
    lines: usize,
}

impl Checkpoint {
    /// It touches nothing until it is read or written.
    pub fn new(folder: &Path, formula: &Cnf) -> Self {
        let hash = formula_hash(formula);
        let (variables, clauses) = (formula.variable_count(), formula.clause_count());
        let identity = Identity { formula: format!("{hash:016x}"), variables, clauses };
        Self { folder: folder.to_owned(), hash, identity, places: HashMap::new(), own: None }
    }

    /// The cubes that other processes have written since the last call. A damaged line gets a warning.
    pub fn read_new(&mut self, monitor: &Monitor) -> Result<Vec<Refuted>, CheckpointError> {
        let failed = |error| CheckpointError::Io(self.folder.clone(), error);
        fs::create_dir_all(&self.folder).map_err(failed)?;
        let entries = fs::read_dir(&self.folder).map_err(failed)?;
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| Ok(entry?.path())).collect::<Result<_, _>>().map_err(failed)?;
        let is_own = |path: &Path| {
            self.own.as_ref().is_some_and(|own| own.path.file_name() == path.file_name())
        };
        paths.retain(|path| path.to_string_lossy().ends_with(EXTENSION) && !is_own(path));
        paths.sort();
        let mut cubes = Vec::new();
        for path in paths {
            let place = self.places.get(&path).copied().unwrap_or_default();
            let place = self.read_file(&path, place, &mut cubes, monitor)?;
            self.places.insert(path, place);
        }
        Ok(cubes)
    }

    /// Makes the next read begin at the start of every file.
    pub fn rewind(&mut self) {
        self.places.clear();
    }

    /// Appends to this process's file, which the first call makes even if there are no cubes.
    pub fn append(&mut self, cubes: &[Refuted]) -> Result<(), CheckpointError> {
        self.write(cubes).map_err(|error| CheckpointError::Io(self.folder.clone(), error))
    }

    fn write(&mut self, cubes: &[Refuted]) -> io::Result<()> {
        let mut text = String::new();
        for Refuted { cube, ticks } in cubes {
            let cube: Vec<i32> = cube.iter().map(|lit| lit.to_dimacs()).collect();
            let line = Line { check: self.checksum(&cube), cube, ticks: *ticks };
            text += &(serde_json::to_string(&line)? + "\n");
        }
        let own = match &mut self.own {
            Some(own) => own,
            None => self.own.insert(Self::create(&self.folder, &self.identity)?),
        };
        own.file.write_all(text.as_bytes())
    }

    fn create(folder: &Path, identity: &Identity) -> io::Result<OwnFile> {
        let mut builder = tempfile::Builder::new();
        // Unlike a temporary file, it gets the usual permissions.
        let new = builder
            .prefix("")
            .rand_bytes(10)
            .suffix(EXTENSION)
            .make_in(folder, |path| File::create_new(path))?;
        let (mut file, path) = new.keep()?;
        let header =
            Header { format: FORMAT.into(), version: VERSION, identity: Some(identity.clone()) };
        file.write_all((serde_json::to_string(&header)? + "\n").as_bytes())?;
        Ok(OwnFile { path, file })
    }

    fn read_file(
        &self,
        path: &Path,
        mut place: Place,
        cubes: &mut Vec<Refuted>,
        monitor: &Monitor,
    ) -> Result<Place, CheckpointError> {
        let failed = |error| CheckpointError::Io(path.to_owned(), error);
        let mut file = BufReader::new(File::open(path).map_err(failed)?);
        file.seek(SeekFrom::Start(place.bytes)).map_err(failed)?;
        let mut line = Vec::new();
        // A line without its end is still being written, or its writer was killed.
        while file.read_until(b'\n', &mut line).map_err(failed)? > 0 && line.ends_with(b"\n") {
            place = Place { bytes: place.bytes + line.len() as u64, lines: place.lines + 1 };
            if place.lines == 1 {
                self.check_header(path, &line)?;
            } else if let Some(cube) = self.parse(&line) {
                cubes.push(cube);
            } else if !line.trim_ascii().is_empty() {
                let (path, number) = (path.display(), place.lines);
                monitor.warn(format_args!(
                    "{path}: line {number} is damaged, so its cube is searched again"
                ));
            }
            line.clear();
        }
        Ok(place)
    }

    fn check_header(&self, path: &Path, line: &[u8]) -> Result<(), CheckpointError> {
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        let header =
            serde_json::from_slice(line).ok().filter(|header: &Header| header.format == FORMAT);
        match header {
            Some(Header { version, .. }) if version > VERSION => {
                Err(CheckpointError::Newer(path.into(), version))
            }
            Some(Header { identity: Some(identity), .. }) if identity == self.identity => Ok(()),
            Some(Header { identity: Some(other), .. }) => {
                Err(CheckpointError::OtherFormula(path.into(), other))
            }
            _ => Err(CheckpointError::NoHeader(path.into())),
        }
    }

    fn parse(&self, line: &[u8]) -> Option<Refuted> {
        let Line { cube, ticks, check } = serde_json::from_slice(line).ok()?;
        let mut seen = HashSet::new();
        let literal = |&number: &i32| {
            Lit::from_dimacs(number)
                .filter(|lit| lit.var().index() < self.identity.variables && seen.insert(lit.var()))
        };
        let literals = cube.iter().map(literal).collect::<Option<_>>()?;
        (check == self.checksum(&cube)).then_some(Refuted { cube: literals, ticks })
    }

    fn checksum(&self, cube: &[i32]) -> String {
        let add = |sum, &number: &i32| run_seed(sum, u64::from(number.cast_unsigned()));
        format!("{:016x}", cube.iter().chain(&[0]).fold(self.hash, add))
    }
}
