mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Graceful = allocator::Graceful;

fn main() -> std::process::ExitCode {
    stabcheck::command_line()
}
