//! Recursion that follows the user's input continues on a new stack segment when one runs low.

use super::held;
use std::cell::Cell;

const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 32 << 20;
/// The stack that a worker starts with. It counts towards a cap on memory, even while it is not used.
pub(crate) const OF_THREAD: usize = 8 << 20;
/// A segment counts twice, since it cannot reuse what the heap has freed.
const SEGMENT_HELD: usize = 2 * SEGMENT;
const UNKNOWN: usize = usize::MAX;

thread_local! {
    /// The address below which this thread's segment is low. It saves asking `stacker` at every step.
    static FLOOR: Cell<usize> = const { Cell::new(UNKNOWN) };
}

#[inline(always)]
pub(crate) fn is_low() -> bool {
    let marker = 0u8;
    let here = std::ptr::from_ref(&marker).addr();
    here < FLOOR.get() && measure(here)
}

#[cold]
fn measure(here: usize) -> bool {
    let left = stacker::remaining_stack().unwrap_or(0);
    FLOOR.set(here.saturating_sub(left).saturating_add(RED_ZONE));
    left < RED_ZONE
}

#[cold]
#[inline(never)]
pub(crate) fn on_new_segment<T>(work: impl FnOnce() -> T) -> T {
    struct Forget;
    impl Drop for Forget {
        fn drop(&mut self) {
            FLOOR.set(UNKNOWN);
            held::remove(SEGMENT_HELD);
        }
    }
    let _on_return = Forget;
    FLOOR.set(UNKNOWN);
    held::add(SEGMENT_HELD);
    stacker::grow(SEGMENT, work)
}

/// Wraps one step of a recursion of unbounded depth.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    if is_low() { on_new_segment(work) } else { work() }
}

/// Lets a recursive type be dropped, stored and read at any depth. It must derive its traits of `serde` with
/// `remote = "Self"`, and `$empty` is a variant that has no parts.
macro_rules! of_any_depth {
    ($name:ident, $empty:path) => {
        impl Drop for $name {
            #[inline]
            fn drop(&mut self) {
                if $crate::base::stack::is_low() && !matches!(self, $empty) {
                    let value = std::mem::replace(self, $empty);
                    $crate::base::stack::on_new_segment(|| drop(value));
                }
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::base::stack::deeper(|| $name::serialize(self, serializer))
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<$name, D::Error> {
                $crate::base::stack::deeper(|| $name::deserialize(deserializer))
            }
        }
    };
}

pub(crate) use of_any_depth;
