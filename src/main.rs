//! The `translign` binary.

#[global_allocator]
static ALLOCATOR: translign_cli::Allocator = translign_cli::Allocator;

fn main() -> std::process::ExitCode {
    translign_cli::run(std::env::args_os()).into()
}
