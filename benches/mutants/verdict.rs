//! Asks each checker about a text.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const PATIENCE: Duration = Duration::from_secs(15);

#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub enum Verdict {
    Accepted,
    /// With the start of the message.
    Refused(String),
    /// A feature that is not supported, a stated limit, or an internal error of Agda's.
    Withheld,
    /// A crash, or no end in time.
    Failed,
}

pub struct Checkers {
    pub rondeau: PathBuf,
    pub agda: PathBuf,
    pub includes: Vec<PathBuf>,
    /// Holds Agda's verdicts, and the file that is being checked.
    pub folder: PathBuf,
}

impl Checkers {
    pub fn rondeau(&self, name: &Path, text: &str) -> Result<Verdict> {
        let mut command = Command::new(&self.rondeau);
        command.args(["check", "--agda", "--recheck", "--format", "json"]);
        let (status, output) = self.run(command.env("RONDEAU_CACHE_DIR", self.folder.join("cache")), name, text)?;
        let mut objects = output.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
        let error = objects.find(|object| object["severity"] == "error").unwrap_or_default();
        Ok(match status {
            Some(0) => Verdict::Accepted,
            Some(1) => Verdict::Refused(format!("{}: {} {}", error["line"], error["code"], error["message"])),
            Some(3 | 4) => Verdict::Withheld,
            _ => Verdict::Failed,
        })
    }

    /// Agda is asked once about each text.
    pub fn agda(&self, name: &Path, text: &str) -> Result<Verdict> {
        let key = xxhash_rust::xxh3::xxh3_64([&name.to_string_lossy(), text].concat().as_bytes());
        let stored = self.folder.join("verdicts").join(format!("{key:016x}.json"));
        if let Some(verdict) = fs::read(&stored).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()) {
            return Ok(verdict);
        }
        let (status, output) = self.run(Command::new(&self.agda).arg("-v0"), name, text)?;
        let verdict = match status {
            Some(0) => Verdict::Accepted,
            Some(42) => Verdict::Refused(output.split_whitespace().take(40).collect::<Vec<_>>().join(" ")),
            _ => Verdict::Withheld,
        };
        write(&stored, &serde_json::to_string(&verdict)?)?;
        Ok(verdict)
    }

    /// The exit status, if there is one in time, and the standard output.
    fn run(&self, command: &mut Command, name: &Path, text: &str) -> Result<(Option<i32>, String)> {
        let scratch = tempfile::tempdir_in(&self.folder)?;
        let output = scratch.path().join("output");
        write(&scratch.path().join(name), text)?;
        command.current_dir(scratch.path()).args(["--no-libraries", "-i", "."]);
        for folder in &self.includes {
            command.arg("-i").arg(folder);
        }
        let spawned = command.arg(name).stdout(File::create(&output)?).stderr(Stdio::null()).spawn();
        let mut child = spawned.map_err(|error| format!("cannot start {:?}: {error}", command.get_program()))?;
        let start = Instant::now();
        while child.try_wait()?.is_none() {
            if start.elapsed() > PATIENCE {
                child.kill()?;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok((child.wait()?.code(), String::from_utf8_lossy(&fs::read(output)?).into_owned()))
    }
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    path.parent().map(fs::create_dir_all).transpose()?;
    Ok(fs::write(path, text)?)
}
