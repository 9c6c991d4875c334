//! Memory that the system refuses, as under `ulimit`, ends the process with the status of a limit.
//!
//! The limits of each phase come first. This is for a cap that lies below them, or that several jobs reach together.

use crate::driver::Status;
use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit, rlim_t};
use std::io::Write;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Once};

const CAPS: &[Resource] = &[
    Resource::RLIMIT_DATA,
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    Resource::RLIMIT_AS,
];

/// The address space that is set aside for each job. A thread reserves much that it never uses.
const BYTES_FOR_JOB: rlim_t = 512 << 20;

fn lowest_cap() -> Option<rlim_t> {
    CAPS.iter().filter_map(|&cap| Some(getrlimit(cap).ok()?.0)).filter(|&soft| soft != RLIM_INFINITY).min()
}

/// How many jobs fit under the cap, if there is one.
pub(super) fn most_jobs() -> Option<usize> {
    lowest_cap().map(|bytes| (bytes / BYTES_FOR_JOB).max(1) as usize)
}

/// Does nothing in a process that has no cap.
pub(super) fn heed() {
    static HEEDED: Once = Once::new();
    if lowest_cap().is_some() {
        HEEDED.call_once(|| {
            exit_when_heap_is_refused();
            exit_when_stack_is_refused();
        });
    }
}

/// Rust says that an allocation has failed, and aborts. Only the signal lets a program step in.
fn exit_when_heap_is_refused() {
    let (status, always) = (Status::Limit.code().into(), Arc::new(AtomicBool::new(true)));
    let _ = signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, status, always);
}

/// `stacker` panics when it gets no new segment. Unwinding a deep stack would need more of them.
fn exit_when_stack_is_refused() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.to_string().contains("mmap failed") {
            let _ = writeln!(std::io::stderr(), "memory allocation of a stack segment failed");
            std::process::exit(Status::Limit.code().into());
        }
        usual(panic);
    }));
}
