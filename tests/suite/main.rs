//! The tests that run `rondeau` as a user does. They are one program, which is linked once.

mod architecture;
mod cache;
mod command_line;
mod compare;
mod corec;
mod doc;
mod explain;
mod export;
mod files;
mod interface;
mod library;
mod limits;
mod lsp;
mod manual;
mod mistakes;
mod names;
mod options;
mod pragmas;
mod printing;
mod projects;
mod repl;
mod run;
mod saving;
mod streams;
mod support;
#[cfg(unix)]
mod terminal;
mod totality;
mod trust;
mod typing;
mod watch;
