//! The questions about a document, and the editor's answers in the protocol's terms.

use super::capabilities::Client;
use super::positions::Encoding;
use super::transport::Failure;
use super::{classes, uri};
use crate::base::Span;
use crate::editor::{self, Action, Analysis, Cancelled, Symbol, Workspace};
use crate::report::{self, Severity, Source};
use lsp_server::ErrorCode;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, GotoDefinition, HoverRequest,
    Request, SemanticTokensFullRequest,
};
use lsp_types::*;
use serde_json::{Value, json};

pub(super) enum Question {
    Hover(Position),
    Definition(Position),
    Occurrences(Position),
    Completion(Position),
    /// Of these kinds, if they are given.
    Actions(Range, Option<Vec<CodeActionKind>>),
    Symbols,
    Colours,
}

impl Question {
    pub fn read(method: &str, params: Value) -> Result<(Uri, Question), Failure> {
        fn parse<T: serde::de::DeserializeOwned>(params: Value) -> Result<T, Failure> {
            serde_json::from_value(params).map_err(|error| Failure::new(ErrorCode::InvalidParams, error))
        }
        let at = |params, ask: fn(Position) -> Question| {
            parse(params).map(|it: TextDocumentPositionParams| (it.text_document.uri, ask(it.position)))
        };
        let about = |params, question| parse(params).map(|it: DocumentSymbolParams| (it.text_document.uri, question));
        match method {
            HoverRequest::METHOD => at(params, Question::Hover),
            GotoDefinition::METHOD => at(params, Question::Definition),
            DocumentHighlightRequest::METHOD => at(params, Question::Occurrences),
            Completion::METHOD => at(params, Question::Completion),
            CodeActionRequest::METHOD => parse(params)
                .map(|it: CodeActionParams| (it.text_document.uri, Question::Actions(it.range, it.context.only))),
            DocumentSymbolRequest::METHOD => about(params, Question::Symbols),
            SemanticTokensFullRequest::METHOD => about(params, Question::Colours),
            _ => Err(Failure::new(ErrorCode::MethodNotFound, format!("the method `{method}` is not supported"))),
        }
    }
}

/// `None` unless the start of an abbreviation stands before the position.
pub(super) fn abbreviations(source: &Source, encoding: Encoding, position: Position) -> Option<CompletionList> {
    let (span, matches) = editor::abbreviations::completions(source, encoding.offset(source, position))?;
    let item = |(rank, (key, character)): (usize, &(String, char))| CompletionItem {
        label: format!("\\{key} {character}"),
        kind: Some(CompletionItemKind::TEXT),
        filter_text: Some(format!("\\{key}")),
        sort_text: Some(format!("{rank:04}")),
        text_edit: Some(TextEdit { range: encoding.range(source, span), new_text: character.to_string() }.into()),
        ..Default::default()
    };
    Some(CompletionList { is_incomplete: true, items: matches.into_iter().enumerate().map(item).collect() })
}

pub(super) struct Answerer<'a> {
    pub workspace: &'a Workspace,
    pub analysis: &'a Analysis,
    pub uri: &'a Uri,
    pub client: Client,
}

impl Answerer<'_> {
    pub fn answer(&self, question: Question) -> Result<Value, Cancelled> {
        Ok(match question {
            Question::Hover(at) => json!(self.hover(at)?),
            Question::Definition(at) => {
                let places = self.analysis.definitions(self.offset(at));
                json!(places.into_iter().filter_map(|place| self.location(place)).collect::<Vec<_>>())
            }
            Question::Occurrences(at) => {
                let highlight = |span| DocumentHighlight { range: self.range(span), kind: None };
                json!(self.analysis.occurrences(self.offset(at)).into_iter().map(highlight).collect::<Vec<_>>())
            }
            Question::Completion(at) => json!(self.completions(at)),
            Question::Actions(range, kinds) => json!(self.actions(range, kinds.as_deref())?),
            Question::Symbols if self.client.nests_symbols => json!(self.nested(self.analysis.symbols())),
            Question::Symbols => json!(self.flat(&self.analysis.symbols(), None)),
            Question::Colours => json!(self.colours()),
        })
    }

    fn offset(&self, position: Position) -> u32 {
        self.client.encoding.offset(self.analysis.source(), position)
    }

    fn range(&self, span: Span) -> Range {
        self.client.encoding.range(self.analysis.source(), span)
    }

    fn location(&self, editor::Location { path, source, span }: editor::Location) -> Option<Location> {
        let uri = path.map_or_else(|| Some(self.uri.clone()), |path| uri::of_path(&path))?;
        Some(Location { uri, range: self.client.encoding.range(&source, span) })
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.analysis.diagnostics().iter().map(|diagnostic| self.diagnostic(diagnostic)).collect()
    }

    /// One whose place is in another file, or nowhere, stands at the start of the text.
    fn diagnostic(&self, diagnostic: &report::Diagnostic) -> Diagnostic {
        let locate = |label: &report::Label| self.location(self.analysis.locate(label.module, label.span)?);
        let own = diagnostic.primary.as_ref().and_then(locate).filter(|location| location.uri == *self.uri);
        let elsewhere = if own.is_none() { diagnostic.primary.as_ref() } else { None };
        let others = elsewhere.into_iter().chain(&diagnostic.labels);
        let related = |label: &report::Label| {
            let message = if label.text.is_empty() { &diagnostic.message } else { &label.text };
            Some(DiagnosticRelatedInformation { location: locate(label)?, message: message.clone() })
        };
        let related: Vec<_> = others.filter_map(related).collect();
        Diagnostic {
            range: own.map(|location| location.range).unwrap_or_default(),
            severity: Some(match diagnostic.severity {
                Severity::Error if diagnostic.code == "hole" => DiagnosticSeverity::INFORMATION,
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_string())),
            source: Some("rondeau".into()),
            message: report::editor::message(diagnostic),
            related_information: Some(related).filter(|related| !related.is_empty()),
            ..Default::default()
        }
    }

    fn hover(&self, at: Position) -> Result<Option<Hover>, Cancelled> {
        Ok(self.workspace.hover(self.analysis, self.offset(at))?.map(|(span, value)| Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
            range: Some(self.range(span)),
        }))
    }

    /// The list is incomplete, since an editor's own idea of a word is too narrow to filter Agda's names by.
    fn completions(&self, at: Position) -> CompletionList {
        let completions = self.analysis.completions(self.offset(at));
        let range = self.range(completions.replaced);
        let items = completions.candidates.into_iter().enumerate().map(|(rank, candidate)| CompletionItem {
            label: candidate.name.to_string(),
            kind: Some(classes::kinds(candidate.class).1),
            detail: candidate.ty,
            sort_text: Some(format!("{rank:04}")),
            text_edit: Some(TextEdit { range, new_text: candidate.name.into() }.into()),
            ..Default::default()
        });
        CompletionList { is_incomplete: true, items: items.collect() }
    }

    fn actions(&self, range: Range, kinds: Option<&[CodeActionKind]>) -> Result<Vec<CodeAction>, Cancelled> {
        let kind = CodeActionKind::QUICKFIX;
        if kinds.is_some_and(|kinds| !kinds.contains(&kind) && !kinds.contains(&CodeActionKind::EMPTY)) {
            return Ok(Vec::new());
        }
        let offset = self.offset(range.start);
        let actions = self.workspace.actions(self.analysis, offset)?;
        let action = |Action { step, span, text }| {
            let edits = vec![TextEdit { range: self.range(span), new_text: text }];
            CodeAction {
                title: report::editor::title(&step),
                kind: Some(kind.clone()),
                edit: Some(WorkspaceEdit::new([(self.uri.clone(), edits)].into())),
                ..Default::default()
            }
        };
        Ok(actions.into_iter().map(action).collect())
    }

    #[expect(deprecated, reason = "the field `deprecated` has no default")]
    fn nested(&self, symbols: Vec<Symbol>) -> Vec<DocumentSymbol> {
        let text =
            |span: Span| self.analysis.source().text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ");
        let symbol = |Symbol { name, class, name_span, span, ty, members }| DocumentSymbol {
            name: name.into(),
            detail: ty.map(text),
            kind: classes::kinds(class).0,
            tags: None,
            deprecated: None,
            range: self.range(span),
            selection_range: self.range(name_span),
            children: Some(self.nested(members)),
        };
        symbols.into_iter().map(symbol).collect()
    }

    #[expect(deprecated, reason = "the field `deprecated` has no default")]
    fn flat(&self, symbols: &[Symbol], container: Option<&str>) -> Vec<SymbolInformation> {
        let with_members = |symbol: &Symbol| {
            let own = SymbolInformation {
                name: symbol.name.to_string(),
                kind: classes::kinds(symbol.class).0,
                tags: None,
                deprecated: None,
                location: Location { uri: self.uri.clone(), range: self.range(symbol.span) },
                container_name: container.map(String::from),
            };
            std::iter::once(own).chain(self.flat(&symbol.members, Some(&symbol.name)))
        };
        symbols.iter().flat_map(with_members).collect()
    }

    /// Each token lies within one line, and is placed relative to the one before it.
    fn colours(&self) -> SemanticTokens {
        let (source, encoding) = (self.analysis.source(), self.client.encoding);
        let (mut data, mut previous) = (Vec::new(), 0);
        for (span, class) in self.analysis.colours() {
            let mut start = span.start as usize;
            for line in source.text[span.range()].split('\n') {
                if !line.is_empty()
                    && let Some(gap) = source.text.get(previous..start)
                {
                    data.push(SemanticToken {
                        delta_line: gap.matches('\n').count() as u32,
                        delta_start: encoding.width(gap.rsplit('\n').next().unwrap_or(gap)),
                        length: encoding.width(line),
                        token_type: classes::token_type(class),
                        token_modifiers_bitset: 0,
                    });
                    previous = start;
                }
                start += line.len() + 1;
            }
        }
        SemanticTokens { result_id: None, data }
    }
}
