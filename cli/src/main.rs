//! The `slackline` command.

fn main() {
    let exit = slackline::unstable::run(std::env::args_os());
    // HiGHS may still be running on a thread that was given up on, and would crash if its static
    // objects were destroyed under it. All output has been flushed.
    signal_hook::low_level::exit(exit)
}
