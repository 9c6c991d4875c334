//! An account of the memory that this thread holds in values, terms and stack segments.
//!
//! Unlike the system's figure for the process, it depends on no other job, so a limit on it always gives the same verdict.
//! A term may be dropped by another thread than its maker, so only a difference between two readings means something.

use std::cell::Cell;

thread_local! {
    static BYTES: Cell<isize> = const { Cell::new(0) };
}

/// The bytes of an `Rc<T>` or an `Arc<T>`.
pub(crate) const fn counted<T>() -> usize {
    2 * size_of::<usize>() + size_of::<T>()
}

#[inline(always)]
pub(crate) fn add(bytes: usize) {
    BYTES.set(BYTES.get().wrapping_add_unsigned(bytes));
}

#[inline(always)]
pub(crate) fn remove(bytes: usize) {
    BYTES.set(BYTES.get().wrapping_sub_unsigned(bytes));
}

#[inline(always)]
pub(crate) fn bytes() -> isize {
    BYTES.get()
}
