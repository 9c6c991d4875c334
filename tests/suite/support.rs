//! Runs `rondeau` on files in a fresh folder. Sources may be indented as a whole, and need no module header.

use expect_test::Expect;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

/// Compares the messages about `Test.agda`, which are none if it is accepted.
#[track_caller]
pub fn check(source: &str, expected: Expect) {
    check_with(&[], source, expected);
}

#[track_caller]
pub fn check_with(flags: &[&str], source: &str, expected: Expect) {
    expected.assert_eq(&Project::of(source).check(flags).text());
}

/// Checks the first of several files.
#[track_caller]
pub fn check_files(files: &[(&str, &str)], expected: Expect) {
    let project = files.iter().fold(Project::new(), |project, (name, source)| project.file(name, source));
    expected.assert_eq(&project.run(&["check", "--quiet", "--recheck", files[0].0]).text());
}

#[track_caller]
pub fn accepts(source: &str) {
    let run = Project::of(source).check(&[]);
    assert!(run.status == 0, "refused with status {}:\n{}", run.status, run.text());
}

/// The first error has this code.
#[track_caller]
pub fn refuses(code: &str, source: &str) {
    let project = Project::of(source);
    let run = project.check(&["--format", "json"]);
    let errors = run.objects("diagnostic").into_iter().find(|object| object["severity"] == "error");
    let first = errors.map(|error| error["code"].clone());
    assert!(run.status != 0 && first == Some(code.into()), "no `{code}` in:\n{}", project.check(&[]).text());
}

/// Compares the value of an expression in the scope of `Test.agda`, or the messages.
#[track_caller]
pub fn eval(source: &str, expression: &str, expected: Expect) {
    expected.assert_eq(Project::of(source).run(&["eval", "--recheck", "Test.agda", expression]).text().trim_end());
}

/// A path in the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// At any depth, in order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// A folder that is the working folder of each run, and that goes when the test ends.
pub struct Project {
    folder: TempDir,
    cache: PathBuf,
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    /// The tests share one cache, so that the embedded library is checked once.
    pub fn new() -> Project {
        Project { folder: TempDir::new().unwrap(), cache: Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache") }
    }

    /// A project with the one file `Test.agda`.
    pub fn of(source: &str) -> Project {
        Project::new().file("Test.agda", source)
    }

    /// Keeps the cache in the project's hidden folder `.cache`.
    pub fn with_own_cache(self) -> Project {
        Project { cache: self.path(".cache"), ..self }
    }

    pub fn file(self, name: &str, source: &str) -> Project {
        self.write(name, unindent(source));
        self
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Agda's own folder is the project's `.agda`.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rondeau"));
        command.args(arguments).current_dir(self.folder.path());
        command.env("RONDEAU_CACHE_DIR", &self.cache).env("AGDA_DIR", self.path(".agda"));
        command.env("HOME", self.folder.path()).env_remove("XDG_CONFIG_HOME");
        command
    }

    /// A process that reads from a pipe, and one stream with both its messages and its values.
    pub fn start(&self, arguments: &[&str]) -> (Child, impl BufRead + use<>) {
        let (output, writer) = std::io::pipe().unwrap();
        let mut command = self.command(arguments);
        let child = command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        (child, BufReader::new(output))
    }

    /// Fails the test on a crash, and on a code that `rondeau explain` does not know.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run = Run {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert!((0..=4).contains(&run.status), "`rondeau {}` crashed:\n{}", arguments.join(" "), run.text());
        for code in run.codes() {
            assert_eq!(rondeau::capture(["explain", &code]).status, rondeau::Status::Ok, "nothing explains `{code}`");
        }
        run
    }

    /// Checks `Test.agda`.
    #[track_caller]
    pub fn check(&self, flags: &[&str]) -> Run {
        self.run(&[&["check", "--quiet", "--recheck", "Test.agda"], flags].concat())
    }
}

impl Run {
    /// Messages and then values.
    pub fn text(&self) -> String {
        let text = format!("{}{}", self.stderr, self.stdout);
        if text.is_empty() { text } else { format!("{}\n", text.trim_end()) }
    }

    /// The JSON lines of one type.
    pub fn objects(&self, of_type: &str) -> Vec<Value> {
        let objects = self.stdout.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        objects.filter(|object| object["type"] == of_type).collect()
    }

    /// The codes of all errors and warnings, in either format.
    pub fn codes(&self) -> Vec<String> {
        let headed = |line: &str| {
            let rest = line.strip_prefix("error[").or_else(|| line.strip_prefix("warning["))?;
            Some(rest.split_once(']')?.0.to_owned())
        };
        let objects = self.objects("diagnostic");
        let in_json = objects.iter().filter_map(|object| object["code"].as_str().map(String::from));
        self.stderr.lines().filter_map(headed).chain(in_json).collect()
    }
}

/// Drops an empty first line, and the indentation that all lines share.
pub fn unindent(source: &str) -> String {
    let source = source.strip_prefix('\n').unwrap_or(source);
    let margin = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let shared = source.lines().filter(|line| !line.trim().is_empty()).map(margin).min().unwrap_or(0);
    source.trim_end().lines().flat_map(|line| [&line[margin(line).min(shared)..], "\n"]).collect()
}
