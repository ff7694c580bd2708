fn main() -> std::process::ExitCode {
    lcdfs::run()
}
