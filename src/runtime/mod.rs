//! Erased code, and the call-by-need machine that runs it with fuel.
//!
//! May use `base` and `core`. A closed term goes through `erase` (core terms to an untyped tree),
//! `usage` (what is reached, and which arguments matter) and `compile` (instructions), and then runs
//! on the `Machine`. The machine checks the shape of every value that it takes apart, so no program,
//! however it was proved, can make it misbehave. It leaves `corec` calls to its caller, as `Event`s.

mod collect;
mod compile;
mod erase;
mod erased;
mod execute;
mod heap;
mod instruction;
mod machine;
mod native;
mod program;
mod step;
mod strictness;
mod usage;
mod value;

pub(crate) use heap::{Heap, View};
pub(crate) use machine::{Demand, Event, Halt, Limits, Machine, Roots};
pub(crate) use program::{
    CodeId, ConstructorId, Corec, CorecId, Fault, Group, Operation, Program, RationalOperation, Site, Watch,
    is_sized_field,
};
pub(crate) use value::{Header, Kind, Value, Values};
