//! The tests that run `rondeau` as a user does. They are one program, which is linked once.

#[allow(dead_code)]
mod support;
