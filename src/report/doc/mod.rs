//! The pages of `rondeau doc`, as static HTML. They work from a folder, with no server.

use super::render::inert;
use crate::base::{Name, stack};
use rustc_hash::FxHashSet;
use std::fmt::Write;

const KEYWORDS: [&str; 30] = [
    "coinductive",
    "constructor",
    "data",
    "eta-equality",
    "field",
    "hiding",
    "import",
    "in",
    "inductive",
    "infix",
    "infixl",
    "infixr",
    "instance",
    "let",
    "module",
    "no-eta-equality",
    "open",
    "pattern",
    "postulate",
    "primitive",
    "public",
    "record",
    "renaming",
    "syntax",
    "to",
    "using",
    "variable",
    "where",
    "λ",
    "∀",
];

pub(crate) struct Page {
    pub module: Name,
    pub items: Vec<Item>,
}

pub(crate) enum Item {
    /// A comment. An attached one is about the declaration after it.
    Prose {
        text: String,
        is_attached: bool,
    },
    Declaration {
        pieces: Vec<Piece>,
        members: Vec<Item>,
    },
}

pub(crate) enum Piece {
    Plain(String),
    Comment(String),
    Declares(String, Target),
    Refers(String, Target),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub module: Name,
    /// Qualified within that module.
    pub name: Name,
}

fn escaped(text: &str) -> String {
    inert(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Keeps letters and digits, so that the result is a safe file name and a safe part of an address.
fn encoded(name: &str, escape: char) -> String {
    let keeps = |c: char| c.is_alphanumeric() || "._-".contains(c);
    let encode = |c: char| c.to_string().bytes().map(|byte| format!("{escape}{byte:02X}")).collect();
    name.chars().map(|c| if keeps(c) { c.to_string() } else { encode(c) }).collect()
}

/// The suffix keeps a module called `Index` apart from the index.
fn file_name(module: &str) -> String {
    format!("{}.module.html", encoded(module, '~'))
}

impl Page {
    /// Of the comment that the page begins with.
    fn first_sentence(&self) -> &str {
        let Some(Item::Prose { text, .. }) = self.items.first() else { return "" };
        let end = [". ", ".\n"]
            .into_iter()
            .filter_map(|stop| text.find(stop))
            .map(|at| at + 1)
            .chain(text.find("\n\n"))
            .min();
        &text[..end.unwrap_or(text.len())]
    }
}

impl Target {
    fn address(&self) -> String {
        format!("{}#{}", file_name(&self.module), encoded(&self.name, '%'))
    }
}

/// Prose, with `code` between backquotes.
fn paragraph(text: &str) -> String {
    let is_balanced = text.matches('`').count().is_multiple_of(2);
    let marked =
        |(place, piece): (usize, &str)| if place % 2 == 1 { format!("<code>{piece}</code>") } else { piece.to_owned() };
    if is_balanced { escaped(text).split('`').enumerate().map(marked).collect() } else { escaped(text) }
}

fn declared<'a>(items: &'a [Item], found: &mut Vec<(&'a Target, &'a [Piece])>) {
    for item in items {
        if let Item::Declaration { pieces, members } = item {
            for (place, piece) in pieces.iter().enumerate() {
                if let Piece::Declares(_, target) = piece {
                    found.push((target, &pieces[place + 1..]));
                }
            }
            stack::deeper(|| declared(members, found));
        }
    }
}

/// What follows a declared name up to the next declaration, on one line.
fn type_after(pieces: &[Piece]) -> String {
    let is_name_or_gap =
        |piece: &&Piece| matches!(piece, Piece::Declares(..)) || matches!(piece, Piece::Plain(gap) if gap == " ");
    let texts = pieces.iter().skip_while(is_name_or_gap).map_while(|piece| match piece {
        Piece::Plain(text) if text == "where" || text == "field" => None,
        Piece::Plain(text) | Piece::Refers(text, _) => Some(text.as_str()),
        Piece::Comment(_) => Some(" "),
        Piece::Declares(..) => None,
    });
    texts.collect::<String>().split_whitespace().flat_map(|word| [" ", word]).collect()
}

struct Site<'a> {
    modules: FxHashSet<&'a str>,
    targets: FxHashSet<&'a Target>,
}

impl Site<'_> {
    fn items(&self, items: &[Item], html: &mut String) {
        for item in items {
            match item {
                Item::Prose { text, is_attached } => {
                    let _ = writeln!(
                        html,
                        "<p class=\"{}\">{}</p>",
                        if *is_attached { "about" } else { "prose" },
                        paragraph(text)
                    );
                }
                Item::Declaration { pieces, members } => {
                    let _ = writeln!(html, "<pre>{}</pre>", self.code(pieces));
                    if !members.is_empty() {
                        html.push_str("<div class=\"members\">\n");
                        stack::deeper(|| self.items(members, html));
                        html.push_str("</div>\n");
                    }
                }
            }
        }
    }

    fn code(&self, pieces: &[Piece]) -> String {
        let shown = |piece: &Piece| match piece {
            Piece::Plain(word) if KEYWORDS.contains(&word.as_str()) => format!("<b>{word}</b>"),
            Piece::Plain(text) => escaped(text),
            Piece::Comment(text) => format!("<i>{}</i>", escaped(text)),
            Piece::Declares(text, target) => {
                format!(
                    "<a class=\"name\" id=\"{}\" href=\"{}\">{}</a>",
                    escaped(&target.name),
                    target.address(),
                    escaped(text)
                )
            }
            Piece::Refers(text, target) => {
                let link = if self.targets.contains(target) {
                    format!(" href=\"{}\"", target.address())
                } else {
                    String::new()
                };
                format!(
                    "<a title=\"{}.{}\"{link}>{}</a>",
                    escaped(&target.module),
                    escaped(&target.name),
                    escaped(text)
                )
            }
        };
        // `open import M …` leads to the page of `M`.
        let plain = |piece: &Piece| if let Piece::Plain(text) = piece { Some(text.clone()) } else { None };
        let start =
            pieces.iter().position(|piece| plain(piece).as_deref() == Some("import")).map_or(pieces.len(), |at| at + 2);
        let name: Vec<String> =
            pieces.iter().skip(start).map_while(plain).take_while(|it| !it.trim().is_empty()).collect();
        let (module, all) = (name.concat(), |pieces: &[Piece]| pieces.iter().map(shown).collect::<String>());
        if !self.modules.contains(module.as_str()) {
            return all(pieces);
        }
        let link = format!("<a href=\"{}\">{}</a>", file_name(&module), escaped(&module));
        format!("{}{link}{}", all(&pieces[..start]), all(&pieces[start + name.len()..]))
    }
}

fn document(title: &str, body: &str) -> String {
    include_str!("page.html").replace("{title}", &escaped(title)).replace("{body}", body)
}

/// Each file of the site, with its name.
pub(crate) fn site(pages: &[Page]) -> Vec<(String, String)> {
    let mut definitions = Vec::new();
    pages.iter().for_each(|page| declared(&page.items, &mut definitions));
    let site = Site {
        modules: pages.iter().map(|page| page.module.as_str()).collect(),
        targets: definitions.iter().map(|&(target, _)| target).collect(),
    };
    let mut files = Vec::new();
    let mut index = String::from("<ul>\n");
    for page in pages {
        let mut body = String::new();
        site.items(&page.items, &mut body);
        files.push((file_name(&page.module), document(&page.module, &body)));
        let (link, name, about) = (file_name(&page.module), escaped(&page.module), paragraph(page.first_sentence()));
        let _ = writeln!(index, "<li><a href=\"{link}\">{name}</a> <small>{about}</small></li>");
    }
    let modules =
        pages.iter().map(|page| [page.module.to_string(), String::new(), String::new(), file_name(&page.module)]);
    let names = definitions
        .iter()
        .map(|(it, rest)| [it.name.to_string(), type_after(rest), it.module.to_string(), it.address()]);
    let entries = serde_json::Value::from_iter(modules.chain(names));
    files.push(("index.html".into(), document("Modules", &(index + "</ul>\n"))));
    files.push(("names.js".into(), format!("const NAMES = {entries};\n")));
    files.push(("search.js".into(), include_str!("search.js").into()));
    files.push(("style.css".into(), include_str!("style.css").into()));
    files
}
