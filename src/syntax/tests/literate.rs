use super::{Format, Limits, parse, read};
use expect_test::expect;

#[test]
fn tex() {
    let lines = [
        r"% \begin{code}",
        "no = 1",
        r"50\% \begin{code}[hide]",
        "a = 1",
        r"  \end{code} no",
        r"\\begin{code}",
        "no = 2",
        r"\begin{code}",
        "  + 2",
    ];
    expect![[r#"
        a = ‹#1 + #2›
    "#]]
    .assert_eq(&read(&lines.join("\n"), Format::Tex));
}

#[test]
fn markdown() {
    let lines = ["prose\t{-", "```agda", "a = 1", "```", "```haskell", "no = 1", "```", " ``` ", "b = 2", "```"];
    expect![[r#"
        a = #1
        b = #2
    "#]]
    .assert_eq(&read(&lines.join("\n"), Format::Markdown));
}

#[test]
fn restructured_text() {
    let lines =
        ["Code::", "", "  a = 1", "", "    + 2", "Prose", "  no = 1", ".. note::", "", "  no = 2", "::", "  b = 2"];
    expect![[r#"
        a = ‹#1 + #2›
        b = #2
    "#]]
    .assert_eq(&read(&lines.join("\n"), Format::ReStructuredText));
}

#[test]
fn org() {
    let lines = ["#+BEGIN_SRC agda2 :tangle yes", "a = 1", "  #+end_src", "#+begin_src agda2-x", "no = 1", "#+end_src"];
    expect![[r#"
        a = #1
    "#]]
    .assert_eq(&read(&lines.join("\n"), Format::Org));
}

#[test]
fn offsets_are_those_of_the_whole_text() {
    let text = "Ünïcödé → prose\r\n```\r\nmodule Ω where\r\n```";
    let name = parse(text, Format::Markdown, Limits::default()).file.module.name;
    assert_eq!(&text[name.span.range()], "Ω");
}

#[test]
fn the_extension_gives_the_format() {
    let formats = ["A.agda", "A.lagda", "A.lagda.typ", "A.md"].map(Format::of_file_name);
    assert_eq!(formats, [Some(Format::Plain), Some(Format::Tex), Some(Format::Markdown), None]);
}

#[test]
fn a_comment_ends_in_its_own_block() {
    let errors = |text| super::parse(text, Format::Markdown, super::Limits::default()).errors.len();
    assert_eq!(errors("```\n{- a\n\n-}\n```\n"), 0);
    assert_eq!(errors("```\n{- a\n```\nProse.\n```\n-}\n```\n"), 1);
}
