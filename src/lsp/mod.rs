//! The Language Server Protocol, on standard input and output.
//!
//! May use `base`, `report`, `driver` and `editor`. The `session` thread reads messages and keeps the texts, so an edit
//! is heard while a check runs, and cancels it. The `worker` thread checks and answers, in the order of the messages.

mod answers;
mod capabilities;
mod classes;
mod positions;
mod session;
mod transport;
mod uri;
mod worker;

use crate::base::stack;
use crate::driver::{StartError, Status};
use crate::editor::Workspace;

/// Serves until `exit`, or the end of the input. As the protocol says, it succeeds only after `shutdown`.
pub(crate) fn serve(workspace: Workspace) -> Result<Status, StartError> {
    let (tasks, queue) = std::sync::mpsc::channel();
    let thread = std::thread::Builder::new().stack_size(stack::OF_THREAD).spawn(move || worker::run(workspace, &queue));
    let thread = thread.map_err(|error| StartError::NoThreads(error.to_string()))?;
    let status = session::run(&mut std::io::stdin().lock(), tasks);
    Ok(if thread.join().is_ok() { status } else { Status::Internal })
}
