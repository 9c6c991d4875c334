//! Recursion that follows the user's input continues on a new stack segment when one runs low.

const RED_ZONE: usize = 256 << 10;
pub(crate) const SEGMENT: usize = 32 << 20;

#[inline]
pub(crate) fn is_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < RED_ZONE)
}

#[cold]
pub(crate) fn on_new_segment<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(SEGMENT, work)
}

/// Wraps one step of a recursion of unbounded depth.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    if is_low() { on_new_segment(work) } else { work() }
}
