//! A total proof assistant for coinductive programs, which reads Agda.
#![allow(dead_code, unused_imports)]

mod base;
mod core;
mod report;
mod scope;
mod syntax;
mod totality;
