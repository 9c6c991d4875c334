//! Positivity, termination and productivity.

mod cases;
mod generated;
mod messages;
mod positivity;
mod sized;
mod termination;
