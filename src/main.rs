fn main() -> std::process::ExitCode {
    tsld::run_command_line()
}
