//! `rondeau check --watch`.
//!
//! It looks at the paths again and again. Unlike a notification, that depends on no file staying the same file, and it
//! works on every file system.

use super::console::Console;
use crate::driver::{Footprint, Snapshot, Status};
use std::time::{Duration, SystemTime};

const PAUSE: Duration = Duration::from_millis(100);
/// Files that never come to rest are checked after this many pauses.
const MOST_PAUSES: usize = 10;

/// Ends only when the output is closed, or the check cannot start.
pub(super) fn run(
    console: &mut Console,
    mut check: impl FnMut(&mut Console, &mut dyn FnMut(Footprint)) -> Result<Status, Status>,
) -> Result<Status, Status> {
    let mut seen = Snapshot::default();
    loop {
        let (started, mut footprint) = (SystemTime::now(), Footprint::default());
        let status = check(console, &mut |loaded| {
            seen = loaded.as_read(&seen, started);
            footprint = loaded;
        })?;
        console.remark("waiting for a change; Ctrl-C stops");
        console.object(serde_json::json!({ "type": "waiting", "exit": status.code() }));
        if console.flow().is_break() {
            return Ok(status);
        }
        seen = next_change(&footprint, &seen);
        console.clear_screen();
    }
}

/// Waits for the files to rest too, since an editor may save in several steps.
fn next_change(footprint: &Footprint, seen: &Snapshot) -> Snapshot {
    let look = || {
        std::thread::sleep(PAUSE);
        footprint.snapshot()
    };
    let mut latest = look();
    while latest == *seen {
        latest = look();
    }
    for _ in 0..MOST_PAUSES {
        if std::mem::replace(&mut latest, look()) == latest {
            break;
        }
    }
    latest
}
