//! The `vor` program.

fn main() -> std::process::ExitCode {
    vor::command_line()
}
