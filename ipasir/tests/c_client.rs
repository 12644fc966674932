//! Compiles `client.c` against the header and each form of the library, and runs it.

use std::{env, process::Command};

#[test]
fn a_c_program_links_and_solves() {
    // Cargo puts the libraries beside this test. Rust links through `cc`, so that is there too.
    let test = env::current_exe().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("client");
    for extension in [env::consts::DLL_EXTENSION, "a"] {
        let library = test.with_file_name("libtailcut_ipasir").with_extension(extension);
        let mut compile = Command::new("cc");
        compile.args(["-std=c99", "-Wall", "-Werror", "-Iinclude", "tests/client.c"]).arg(library);
        assert!(compile.args(["-lm", "-lpthread", "-o"]).arg(&program).status().unwrap().success());
        assert!(
            Command::new(&program).status().unwrap().success(),
            "with the .{extension} library"
        );
    }
}
