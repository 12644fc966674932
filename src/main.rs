//! The `tailcut` command.

fn main() -> std::process::ExitCode {
    tailcut::main()
}
