//! The `simval` command.

fn main() -> std::process::ExitCode {
    simval::main()
}
