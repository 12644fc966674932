//! Runs the commands that the README and the pages under `docs/` show in `sh` blocks, checks what
//! they print, and follows the pages' links.
//!
//! A `text` block right after an `sh` block shows lines of its output, and a number in a comment after
//! a command is a word of it. What the prose promises is listed in [`PROMISES`].

mod common;

use std::{
    collections::HashMap,
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use Promise::{Prints, QuotedAfter};
use common::{Ran, Sandbox, TAILCUT};

/// Stops at the first failure, in a pipeline too. 10 and 20 are how `tailcut solve` answers.
const PRELUDE: &str = r#"set -o pipefail; exec 2>&1
trap 'status=$?; case $status in 10 | 20) ;; *) echo "failed: $BASH_COMMAND"; exit $status ;; esac' ERR"#;

const END_OF_BLOCK: &str = "=== end of a block ===";

/// Words of an `sh` block, and what the text around it says that the block prints.
const PROMISES: &[(&str, Promise)] = &[
    ("analyze times.txt", QuotedAfter("a command to paste:")),
    ("analyze - --deadline 5", QuotedAfter("This advises")),
    ("analyze - --deadline 5", Prints("3.56")),
    ("analyze - --deadline 5", Prints("70%")),
    ("--assume \"1 2 -3\"", QuotedAfter("a line such as")),
    ("tailcut check", Prints("the answer is correct")),
    ("--out logs --shard 1/3", Prints("missing: shards 2-3 of 3")),
    ("--out logs --merge 3", Prints("Logged 60 runs")),
    ("small.cnf --engine cdcl", Prints("s UNSATISFIABLE")),
    ("pigeons.cnf --engine counting", Prints("s UNSATISFIABLE")),
    ("solve letters.txt", Prints("A B C D\nB A D C\nC D A B\nD C B A")),
    ("bench --replay logs --tune", Prints("tailcut solve FILE --engine lookahead --strategy")),
    ("solve new.", Prints("s SATISFIABLE")),
    ("sh gamble.sh {seed}", Prints("done with seed")),
    ("--all --project 1,3", Prints("3 solutions")),
    ("--proof formula.drat --json", Prints(r#""status":"UNSAT""#)),
    ("tailcut -q -t 60 formula.cnf", Prints("s UNSATISFIABLE")),
    ("cutoffs luby:scale=100", Prints("100\n100\n200\n100\n100\n200\n400\n")),
    ("--holes 36% > square.pls", Prints("s SATISFIABLE")),
];

enum Promise {
    Prints(&'static str),
    /// It prints the code that the page quotes after these words.
    QuotedAfter(&'static str),
}

/// A fenced block.
struct Block {
    language: String,
    text: String,
    /// Whether only blank lines lie between it and the block before.
    is_adjacent: bool,
}

struct Page {
    path: PathBuf,
    blocks: Vec<Block>,
    /// The lines outside the blocks.
    prose: Vec<String>,
}

impl Page {
    fn read(path: &Path) -> Self {
        let (text, mut blocks, mut prose) = (fs::read_to_string(path).unwrap(), vec![], vec![]);
        let (mut lines, mut is_adjacent) = (text.lines(), false);
        while let Some(line) = lines.next() {
            if let Some(language) = line.trim_start().strip_prefix("```") {
                let inside = lines.by_ref().take_while(|line| line.trim() != "```");
                let text = inside.flat_map(|line| [line, "\n"]).collect();
                blocks.push(Block { language: language.to_owned(), text, is_adjacent });
                is_adjacent = true;
            } else if !line.is_empty() {
                prose.push(line.to_owned());
                is_adjacent = false;
            }
        }
        Self { path: path.to_owned(), blocks, prose }
    }

    /// Each `sh` block, and the output that is shown for it.
    fn scripts(&self) -> Vec<(&str, &str)> {
        let scripts = self.blocks.iter().enumerate().filter(|(_, block)| block.language == "sh");
        let shown = |place: usize| {
            let next = self.blocks.get(place + 1);
            next.filter(|next| next.is_adjacent && next.language == "text").map(|next| &*next.text)
        };
        scripts.map(|(place, block)| (&*block.text, shown(place).unwrap_or_default())).collect()
    }

    /// What each script prints, when they run one after another in an empty folder.
    fn run_scripts(&self) -> Vec<String> {
        let folder = Path::new(TAILCUT).parent().unwrap().display();
        let scripts = self.scripts().into_iter();
        let script: String =
            scripts.map(|(script, _)| format!("{script}echo {END_OF_BLOCK}\n")).collect();
        let (sandbox, mut shell) = (Sandbox::new(), Command::new("bash"));
        shell.args(["-c", &format!("{PRELUDE}\n{script}")]).stdin(Stdio::null());
        shell.env("PATH", format!("{folder}:{}", env::var("PATH").unwrap()));
        let ran = Ran::from(shell.current_dir(sandbox.root()).output().unwrap());
        assert_eq!(ran.code, Some(0), "{}:\n{}", self.path.display(), ran.stdout);
        ran.stdout.split(END_OF_BLOCK).map(str::to_owned).collect()
    }

    /// What it promises that `script` prints.
    fn promises(&self, script: &str) -> Vec<String> {
        let prose = self.prose.join(" ");
        let text = |promise: &Promise| match *promise {
            Prints(text) => text.to_owned(),
            QuotedAfter(words) => {
                let quoted = prose.split_once(words).and_then(|(_, rest)| rest.split('`').nth(1));
                quoted.unwrap_or_else(|| panic!("{:?} lacks `{words}`", self.path)).to_owned()
            }
        };
        PROMISES
            .iter()
            .filter(|(words, _)| script.contains(words))
            .map(|one| text(&one.1))
            .collect()
    }

    /// The anchors of its headings, as GitHub makes them.
    fn anchors(&self) -> Vec<String> {
        let mut seen = HashMap::new();
        let anchor = |heading: &String| {
            let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            let anchor =
                title.replace(|sign: char| !sign.is_alphanumeric() && !"-_".contains(sign), "");
            match *seen.entry(anchor.clone()).and_modify(|count| *count += 1).or_insert(0) {
                0 => anchor,
                count => format!("{anchor}-{count}"),
            }
        };
        self.prose.iter().filter(|line| line.starts_with('#')).map(anchor).collect()
    }
}

fn pages() -> Vec<Page> {
    let docs = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain(["README.md", "CONTRIBUTING.md"].map(PathBuf::from))
        .map(|path| Page::read(&path))
        .collect()
}

/// What is shown for `script` and was not printed. `…` stands for any lines, or for the rest of one.
fn unprinted<'a>(script: &'a str, shown: &'a str, printed: &str) -> Vec<&'a str> {
    let mut lines = printed.lines().map(str::trim_end);
    let is_next = |shown: &&str| match shown.strip_suffix('…') {
        Some(start) => start.is_empty() || lines.any(|line| line.starts_with(start)),
        None => lines.any(|line| line == *shown),
    };
    let mut missing = Vec::from_iter(shown.lines().skip_while(is_next).take(1));

    let comments = script.lines().filter_map(|line| Some(line.rsplit_once(" # ")?.1));
    let numbers = comments.filter(|comment| comment.parse::<f64>().is_ok());
    missing
        .extend(numbers.filter(|number| !printed.split_whitespace().any(|word| word == *number)));
    missing
}

#[test]
fn every_shown_command_works_and_prints_what_its_page_says() {
    let (pages, mut faults) = (pages(), Vec::new());
    for page in &pages {
        for ((script, shown), printed) in page.scripts().into_iter().zip(page.run_scripts()) {
            let (promises, mut missing) =
                (page.promises(script), unprinted(script, shown, &printed));
            missing
                .extend(promises.iter().map(String::as_str).filter(|text| !printed.contains(text)));
            if !missing.is_empty() {
                faults.push(format!(
                    "{}: no {missing:?} from\n{script}in\n{printed}",
                    page.path.display()
                ));
            }
        }
    }
    let scripts = Vec::from_iter(pages.iter().flat_map(Page::scripts));
    for (words, _) in PROMISES {
        if !scripts.iter().any(|(script, _)| script.contains(words)) {
            faults.push(format!("no page shows `{words}` any more"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_link_leads_to_a_file_and_every_anchor_to_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in page.prose.iter().flat_map(|line| line.split("](").skip(1)) {
            let link = link.split(')').next().unwrap();
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let path =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let has_anchor = || Page::read(&path).anchors().iter().any(|known| known == anchor);
            if !(link.contains("://") || path.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string("README.md").unwrap();
    for Page { path, .. } in pages().iter().filter(|page| page.path.starts_with("docs")) {
        assert!(readme.contains(&format!("({})", path.display())), "{path:?}");
    }
}

#[test]
fn completions_and_manual_pages_know_the_commands() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("completions bash").exits(0).stdout.contains("--on-restart"));
    assert!(sandbox.run("man").exits(0).stdout.contains(".TH tailcut"));
    sandbox.run("man --out pages").exits(0);
    assert!(sandbox.read("pages/tailcut-solve.1").contains("DRAT"));
}
