//! What happens only at a terminal: line editing at the prompt, and colour.

use crate::support::Project;
use nix::pty::{Winsize, openpty};
use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    child: Child,
    keys: File,
    screen: Receiver<u8>,
}

impl Terminal {
    fn new(mut command: Command) -> Terminal {
        let ends = openpty(&Winsize { ws_row: 40, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        let inner = || ends.slave.try_clone().unwrap();
        let child = command.stdin(inner()).stdout(inner()).stderr(inner()).spawn().unwrap();
        let keys = File::from(ends.master);
        let (output, (sender, screen)) = (std::io::BufReader::new(keys.try_clone().unwrap()), mpsc::channel());
        std::thread::spawn(move || output.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        Terminal { child, keys, screen }
    }

    /// What is written, up to and with `text`.
    #[track_caller]
    fn shows(&self, text: &str) -> String {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            let Ok(byte) = self.screen.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in {:?}", String::from_utf8_lossy(&seen));
            };
            seen.push(byte);
        }
        String::from_utf8_lossy(&seen).into_owned()
    }

    /// Types at the next prompt.
    #[track_caller]
    fn answers(&mut self, keys: &str, answer: &str) {
        self.shows("> ");
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.shows(answer);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn start(project: &Project, arguments: &[&str], environment: &[(&str, &str)]) -> Terminal {
    let mut command = project.command(arguments);
    command.env("TERM", "xterm").env_remove("NO_COLOR").envs(environment.iter().copied());
    Terminal::new(command)
}

#[test]
fn the_prompt_completes_and_remembers() {
    let project =
        Project::new().with_own_cache().file("my files/Numbers.agda", "open import Agda.Builtin.Nat\nanswer = 42");
    let mut prompt = start(&project, &["repl", "--no-cache"], &[]);
    prompt.answers(":lo\t my\t\t\r", "Numbers.agda");
    prompt.shows("\n");
    prompt.answers("dropped\x03", "\n");
    prompt.answers("more = ans\t + 1\rmore * 100\r", "4300");
    prompt.answers("ans\t * 1000\r", "42000");
    prompt.answers("\x04", "\n");
    assert!(prompt.child.wait().unwrap().success());

    start(&project, &["repl", "my files/Numbers.agda"], &[]).answers("\x1b[A\r", "42000");
}

#[test]
fn colour_follows_the_terminal_and_the_environment() {
    let project = Project::of("T = Absent");
    let is_coloured = |flags: &[&str], environment| {
        start(&project, &[&["Test.agda"], flags].concat(), environment).shows("rejected").contains('\x1b')
    };
    assert!(is_coloured(&[], &[]));
    assert!(is_coloured(&[], &[("NO_COLOR", "")]));
    assert!(!is_coloured(&[], &[("NO_COLOR", "1")]));
    assert!(!is_coloured(&[], &[("TERM", "dumb")]));
    assert!(!is_coloured(&["--color=never"], &[]));
    start(&project, &["Test.agda"], &[]).shows("`rondeau explain unknown-name`");
}
