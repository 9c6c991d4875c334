//! Every example of the README and of `docs/`. `docs/architecture.md` says what each kind of block means.

use crate::support::{Project, files_under, in_repository};
use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

/// Blocks in these languages set up or run other programs.
const NOT_RUN: [&str; 8] = ["sh", "lua", "vim", "toml", "elisp", "json", "jsonc", "js"];

fn pages() -> Vec<PathBuf> {
    [vec![in_repository("README.md")], files_under(&in_repository("docs"))].concat()
}

/// The words after each opening fence, and the lines up to the closing one.
fn blocks(page: &str) -> Vec<(Vec<&str>, String)> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(line) = lines.next() {
        if let Some((margin, fence)) = line.split_once("```").filter(|(margin, _)| margin.trim().is_empty()) {
            let body = lines.by_ref().take_while(|line| line.trim() != "```");
            let body = body.flat_map(|line| [line.strip_prefix(margin).unwrap_or(line), "\n"]).collect();
            blocks.push((fence.split_whitespace().collect(), body));
        }
    }
    blocks
}

/// Someone who follows one page from its top, in a folder that holds the examples.
struct Reader {
    project: Project,
    file: String,
    /// The blocks of that file that are accepted.
    accepted: String,
    last_status: i32,
}

impl Reader {
    fn new() -> Reader {
        let project = Project::new();
        for file in files_under(&in_repository("examples")) {
            project.write(file.strip_prefix(in_repository("")).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
        }
        Reader { project, file: "Example.agda".into(), accepted: String::new(), last_status: 0 }
    }

    fn follow(&mut self, fence: &[&str], body: &str) -> Result<(), String> {
        match fence {
            ["agda"] => {
                self.accepted = self.extend(body);
                self.ends_with(0, &["check", &self.file])
            }
            ["agda", "refused"] => {
                self.extend(body);
                self.ends_with(1, &["check", &self.file])
            }
            ["agda", "from", path] => {
                let (path, mut parts) = (in_repository(path), body.split("\n\n"));
                let text = fs::read_to_string(&path).map_err(|error| error.to_string())?;
                let text: String = text.lines().flat_map(|line| [line.trim_start(), "\n"]).collect();
                if let Some(part) = parts.find(|part| !text.contains(part)) {
                    return Err(format!("the file does not hold:\n{part}"));
                }
                self.ends_with(0, &["check", path.to_str().unwrap()])
            }
            ["lam"] => {
                self.project.write("example.lam", body);
                self.ends_with(0, &["compare", "example.lam"])
            }
            ["console"] => format!("\n{body}").split("\n$ ").skip(1).try_for_each(|entry| self.replay(entry)),
            [language] if NOT_RUN.contains(language) => Ok(()),
            _ => Err("no rule says how to run this block".into()),
        }
    }

    /// Writes the file with one more block, or a new file if the block has a module header.
    fn extend(&mut self, body: &str) -> String {
        let header = body.lines().find_map(|line| line.strip_prefix("module ")?.strip_suffix(" where"));
        if let Some(module) = header.filter(|module| !module.contains([' ', '_'])) {
            (self.file, self.accepted) = (format!("{}.agda", module.replace('.', "/")), String::new());
        }
        let text = if self.accepted.is_empty() { body.to_owned() } else { format!("{}\n{body}", self.accepted) };
        self.project.write(&self.file, &text);
        text
    }

    fn ends_with(&self, status: i32, arguments: &[&str]) -> Result<(), String> {
        let run = self.project.run(arguments);
        let is_right = run.status == status && (status != 0 || run.codes().is_empty());
        if is_right { Ok(()) } else { Err(format!("the status is {}:\n{}", run.status, run.text())) }
    }

    /// A command, and then what it prints. Under `repl`, what follows a prompt is typed.
    fn replay(&mut self, entry: &str) -> Result<(), String> {
        let (command, rest) = entry.split_once('\n').unwrap_or((entry, ""));
        let words = shlex::split(command).ok_or("a quote is not closed")?;
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let is_typed = |line: &&str| words.contains(&"repl") && (line.starts_with("> ") || line.starts_with('|'));
        let (typed, expected): (Vec<&str>, Vec<&str>) = rest.lines().partition(is_typed);
        let printed = match &words[..] {
            ["echo", "$?"] => self.last_status.to_string(),
            ["rondeau", arguments @ ..] | ["cargo", "run", "--release", "--", arguments @ ..] => {
                let (mut child, mut output) = self.project.start(arguments);
                let mut input = child.stdin.take().unwrap();
                typed.iter().for_each(|line| writeln!(input, "{}", line.get(2..).unwrap_or_default()).unwrap());
                drop(input);
                let mut printed = String::new();
                output.read_to_string(&mut printed).unwrap();
                self.last_status = child.wait().unwrap().code().unwrap();
                printed
            }
            _ => return Err(format!("`{command}` is not ours, so it belongs in an `sh` block")),
        };
        let is_same = without_times(&printed) == without_times(&expected.join("\n"));
        if is_same { Ok(()) } else { Err(format!("`{command}` prints:\n{printed}")) }
    }
}

/// Times differ from run to run, and with them the widths of a table's columns.
fn without_times(text: &str) -> String {
    if !text.contains(" ms ") {
        return text.trim_end().to_owned();
    }
    let line = |line: &str| {
        let mut words: Vec<&str> = line.split_whitespace().collect();
        words.iter().position(|&word| word == "ms").map(|unit| words.remove(unit - 1));
        words.join(" ")
    };
    text.trim_end().lines().map(line).collect::<Vec<_>>().join("\n")
}

fn faults(page: &str) -> Vec<String> {
    let mut reader = Reader::new();
    let fault = |(fence, body): (Vec<&str>, String)| {
        let fault = reader.follow(&fence, &body).err()?;
        Some(format!("in the block `{}` that begins `{}`, {fault}", fence.join(" "), body.lines().next().unwrap_or("")))
    };
    blocks(page).into_iter().filter_map(fault).collect()
}

#[test]
fn every_example_gives_what_the_manual_shows() {
    let in_page = |page: &PathBuf| {
        let faults = faults(&fs::read_to_string(page).unwrap());
        faults.into_iter().map(|fault| format!("{}: {fault}\n", page.display())).collect::<String>()
    };
    let faults: String = pages().iter().map(in_page).collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_wrong_example_is_found() {
    let wrong = [
        "```agda\nT = Absent\n```",
        "```agda refused\nT = Set\n```",
        "```agda from examples/Streams.agda\nT = Set\n```",
        "```console\n$ rondeau eval examples/Streams.agda '1 + 1'\n3\n```",
        "```console\n$ ls\n```",
        "```text\nunchecked\n```",
    ];
    for page in wrong {
        assert_eq!(faults(page).len(), 1, "{page}");
    }
}

/// As GitHub makes them from the headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches(['#', ' ']).chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    fs::read_to_string(page).unwrap().lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_somewhere_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(in_repository("README.md")).unwrap();
    for page in pages() {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name})")), "the README leaves out {name}");
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_there = target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into()));
            assert!(is_there, "{name} links to {link}");
        }
    }
}
