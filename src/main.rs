//! The `translign` binary.

fn main() -> std::process::ExitCode {
    translign_cli::run(std::env::args_os()).into()
}
