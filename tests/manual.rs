//! Runs the commands that the README and the pages under `docs/` show in `sh` blocks, and follows
//! their links.

mod common;

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use common::{Ran, Sandbox, TAILCUT};

/// Stops at the first failure. 10 and 20 are how `tailcut solve` answers.
const PRELUDE: &str = r#"trap 'status=$?; case $status in 10 | 20) ;; *) echo "failed: $BASH_COMMAND" >&2; exit $status ;; esac' ERR"#;

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain(["README.md".into()])
        .collect()
}

#[test]
fn every_shown_command_works() {
    let path =
        format!("{}:{}", Path::new(TAILCUT).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut blocks = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let scripts: Vec<_> =
            text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        blocks += scripts.len();
        let (sandbox, script) = (Sandbox::new(), format!("{PRELUDE}\n{}\ntrue", scripts.concat()));
        let mut shell = Command::new("bash");
        shell
            .args(["-c", &script])
            .env("PATH", &path)
            .current_dir(sandbox.root())
            .stdin(Stdio::null());
        let ran = Ran::from(shell.output().unwrap());
        assert_eq!(ran.code, Some(0), "{}: {}", page.display(), ran.stderr);
    }
    assert!(blocks >= 10);
}

#[test]
fn every_link_leads_somewhere_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string("README.md").unwrap();
    for page in pages() {
        assert!(
            page.ends_with("README.md") || readme.contains(&format!("({})", page.display())),
            "{page:?}"
        );
        for link in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.contains("://") || page.parent().unwrap().join(target).exists(),
                "{page:?}: {target}"
            );
        }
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
