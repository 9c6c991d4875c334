//! Turns indentation into `BeginBlock`, `NextLine` and `EndBlock`, which are always balanced.
//!
//! The token after a layout keyword sets the column of a block. A line in that column starts the
//! block's next entry, and a line to the left of it ends the block. Agda also ends a block at any
//! token that cannot continue it; `Layout::ends_block` lists the tokens that can then go on outside.

use super::characters::Columns;
use super::error::{Error, Fault, Limit};
use super::lexer::{Lexeme, Lexer, inner_parts};
use super::token::{Token, TokenKind};
use super::{Limits, solver};
use crate::base::Span;
use std::ops::Range;

pub(super) struct Tokens {
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
}

/// The entries of a file, with `NextLine` between them and no tokens around them.
pub(super) fn file(text: &str, limits: Limits) -> Result<Tokens, Error> {
    let first = Lexer::new(text, 0).find(|lexeme| lexeme.token.kind != TokenKind::Invalid(Fault::Tab));
    let column = first.map_or(1, |first| Columns::new(text, 0).at(first.start));
    Layout::new(text, 0, Content::Declarations, column, limits).run(0..text.len())
}

/// A stretch of text in which only blocks of its own heed indentation.
pub(super) fn fragment(text: &str, range: Range<usize>, limits: Limits) -> Result<Tokens, Error> {
    Layout::new(text, range.start, Content::Statements, 0, limits).run(range)
}

/// What the entries of a block are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Declarations,
    Let,
    /// After `field`, `variable` or `primitive`.
    Signatures,
    /// After `do`.
    Statements,
    /// After `λ where`, or the `where` of a statement.
    Clauses,
}

/// How far the current entry of a block has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Plain,
    /// After `with`, where `in` names an equation.
    With,
    /// It has had its `where`.
    Where,
}

struct Block {
    content: Content,
    stage: Stage,
    column: u32,
    /// A block is tentative until a line ends in it. A new block need only lie to the right of the
    /// confirmed ones, which is what lets `private module M where` stand on one line.
    is_confirmed: bool,
    /// The column of the innermost confirmed block around this one.
    confirmed_outside: u32,
    /// It is, or lies in, a `let` block.
    is_in_let: bool,
    /// How many brackets are open outside it.
    brackets: usize,
    depth: u32,
}

struct Bracket {
    kind: TokenKind,
    /// `λ {`, whose clauses a line in the column of the enclosing block separates.
    follows_lambda: bool,
    depth: u32,
}

struct Layout<'t> {
    text: &'t str,
    limits: Limits,
    columns: Columns<'t>,
    tokens: Vec<Token>,
    inner_parts: usize,
    comments: Vec<Span>,
    /// The innermost block, and those around it. The outermost is never ended.
    block: Block,
    outer: Vec<Block>,
    brackets: Vec<Bracket>,
    /// The block that the last token has announced.
    announced: Option<Content>,
    follows_newline: bool,
    /// The last token ends a `let` block.
    follows_let: bool,
    /// The brackets, blocks, arrows and `in`s that what comes next stands under.
    depth: u32,
}

impl<'t> Layout<'t> {
    fn new(text: &'t str, start: usize, content: Content, column: u32, limits: Limits) -> Layout<'t> {
        let (stage, is_confirmed, is_in_let) = (Stage::Plain, true, false);
        Layout {
            text,
            limits,
            columns: Columns::new(text, start),
            tokens: Vec::new(),
            inner_parts: 0,
            comments: Vec::new(),
            block: Block {
                content,
                stage,
                column,
                is_confirmed,
                confirmed_outside: 0,
                is_in_let,
                brackets: 0,
                depth: 0,
            },
            outer: Vec::new(),
            brackets: Vec::new(),
            announced: None,
            follows_newline: false,
            follows_let: false,
            depth: 0,
        }
    }

    fn run(mut self, range: Range<usize>) -> Result<Tokens, Error> {
        self.read(range)?;
        if let Some(content) = self.announced {
            self.empty_block(content);
        }
        while !self.outer.is_empty() {
            self.end_block();
        }
        Ok(Tokens { tokens: self.tokens, comments: self.comments })
    }

    fn read(&mut self, range: Range<usize>) -> Result<(), Error> {
        let text = &self.text[..range.end];
        let mut lexer = Lexer::new(text, range.start);
        while let Some(Lexeme { mut token, start, follows_newline }) = lexer.next() {
            self.inner_parts += inner_parts(text, token);
            if self.tokens.len() + self.inner_parts >= self.limits.tokens as usize {
                return Err(Limit::Tokens(self.limits.tokens).at(token.span));
            }
            self.follows_newline |= follows_newline;
            if token.kind == TokenKind::Invalid(Fault::Tab) {
                self.tokens.push(token);
                continue;
            }
            self.place(start, token.span);
            if self.starts_declaration() {
                if let Some(close) = solver::closing_bracket(text, start) {
                    self.comments.append(&mut lexer.comments);
                    self.solver(start, close)?;
                    lexer.offset = close + 1;
                    continue;
                } else if token.kind == TokenKind::Record {
                    token.kind = TokenKind::RecordDeclaration;
                }
            }
            if token.kind == TokenKind::CloseBrace && self.innermost_bracket() == Some(TokenKind::OpenInstance) {
                let is_double = text[lexer.offset..].starts_with('}');
                lexer.offset += usize::from(is_double);
                let kind =
                    if is_double { TokenKind::CloseInstance } else { TokenKind::Invalid(Fault::SeparatedBraces) };
                token = Token { kind, span: Span::between(start, lexer.offset) };
            }
            self.push(token)?;
        }
        self.comments.append(&mut lexer.comments);
        Ok(())
    }

    /// Its inside has no `corec[`, so this recursion is one level deep.
    fn solver(&mut self, start: usize, close: usize) -> Result<(), Error> {
        let inside = start + solver::OPENING.len();
        self.push(Token { kind: TokenKind::OpenSolver, span: Span::between(start, inside) })?;
        self.read(inside..close)?;
        self.push(Token { kind: TokenKind::CloseSolver, span: Span::between(close, close + 1) })
    }

    /// Applies the rules of indentation to the token at `start`.
    fn place(&mut self, start: usize, token: Span) {
        let follows_newline = std::mem::take(&mut self.follows_newline);
        if let Some(content) = self.announced.take() {
            let column = self.columns.at(start);
            if column > self.confirmed_column() {
                return self.begin_block(content, column, follows_newline);
            }
            self.empty_block(content);
        } else if follows_newline {
            self.confirm_left_of(u32::MAX);
        } else {
            return;
        }
        let column = self.columns.at(start);
        while column < self.block.column && !self.outer.is_empty() {
            self.end_block();
        }
        if column <= self.block.column {
            self.next_line();
        }
        if column < self.block.column {
            self.block.column = column;
            self.tokens.push(Token { kind: TokenKind::Invalid(Fault::Outdented), span: token });
        }
    }

    fn confirmed_column(&self) -> u32 {
        if self.block.is_confirmed { self.block.column } else { self.block.confirmed_outside }
    }

    /// Confirms the innermost tentative blocks, as long as their columns decrease.
    fn confirm_left_of(&mut self, mut column: u32) {
        for block in std::iter::once(&mut self.block).chain(self.outer.iter_mut().rev()) {
            if block.is_confirmed || block.column >= column {
                break;
            }
            (block.is_confirmed, column) = (true, block.column);
        }
    }

    fn begin_block(&mut self, content: Content, column: u32, is_confirmed: bool) {
        if is_confirmed {
            self.confirm_left_of(column);
        }
        self.depth += 1;
        let (confirmed_outside, brackets, depth) = (self.confirmed_column(), self.brackets.len(), self.depth);
        let (stage, is_in_let) = (Stage::Plain, self.block.is_in_let || content == Content::Let);
        let block = Block { content, stage, column, is_confirmed, confirmed_outside, is_in_let, brackets, depth };
        self.outer.push(std::mem::replace(&mut self.block, block));
        self.insert(TokenKind::BeginBlock);
    }

    fn empty_block(&mut self, content: Content) {
        self.insert(TokenKind::BeginBlock);
        self.insert(TokenKind::EndBlock);
        self.follows_let = content == Content::Let;
    }

    fn end_block(&mut self) {
        let Some(outer) = self.outer.pop() else { return };
        let ended = std::mem::replace(&mut self.block, outer);
        self.brackets.truncate(ended.brackets);
        self.depth = ended.depth - 1;
        self.insert(TokenKind::EndBlock);
        self.follows_let = ended.content == Content::Let;
    }

    fn next_line(&mut self) {
        if matches!(self.last(), None | Some(TokenKind::CloseSolver)) {
            return;
        }
        if self.is_in_bracket() && self.brackets.last().is_some_and(|bracket| bracket.follows_lambda) {
            self.insert(TokenKind::Semicolon);
        } else {
            self.brackets.truncate(self.block.brackets);
            self.insert(TokenKind::NextLine);
        }
        self.next_entry();
    }

    fn next_entry(&mut self) {
        match self.brackets.last() {
            Some(bracket) if self.is_in_bracket() => self.depth = bracket.depth,
            _ => (self.depth, self.block.stage) = (self.block.depth, Stage::Plain),
        }
    }

    /// Whether a token ends the innermost block, in which no bracket is open.
    fn ends_block(&self, kind: TokenKind) -> bool {
        use TokenKind::*;
        let Block { content, stage, is_in_let, .. } = self.block;
        let holds_expressions = matches!(content, Content::Statements | Content::Clauses);
        let takes_no_where = matches!(content, Content::Clauses | Content::Signatures) || stage == Stage::Where;
        match kind {
            // Nothing outside could take it, and the rest of the block is worth reading.
            Where | Module if content == Content::Declarations && !is_in_let => false,
            In => is_in_let && !self.follows_let && stage != Stage::With,
            Where => !self.follows_lambda() && (takes_no_where || self.starts_entry()),
            Module => takes_no_where || holds_expressions,
            Equals | Colon | With | Rewrite | Using => {
                holds_expressions || (content == Content::Let && self.starts_entry())
            }
            Semicolon => matches!(self.last(), Some(BeginBlock | NextLine)),
            _ => kind.closes_bracket() && !self.brackets.is_empty(),
        }
    }

    /// How many names stand between the last λ and here, if nothing else does. Each is a λ of its own.
    fn untyped_binders(&self) -> u32 {
        let is_binder = |token: &&Token| matches!(token.kind, TokenKind::Name | TokenKind::Underscore);
        let count = self.tokens.iter().rev().take_while(is_binder).count();
        let before = self.tokens.iter().rev().nth(count);
        if before.is_some_and(|token| token.kind == TokenKind::Lambda) { count as u32 } else { 0 }
    }

    fn push(&mut self, token: Token) -> Result<(), Error> {
        use TokenKind::*;
        while !self.outer.is_empty() && !self.is_in_bracket() && self.ends_block(token.kind) {
            self.end_block();
        }
        self.announced = self.block_after(token.kind);
        match token.kind {
            Arrow => self.depth = self.depth.saturating_add(self.untyped_binders().max(1)),
            In | Bar => self.depth += 1,
            Semicolon => self.next_entry(),
            kind if kind.opens_bracket() => self.open_bracket(kind),
            kind if kind.closes_bracket() && self.is_in_bracket() => {
                self.depth = self.brackets.pop().map_or(self.depth, |bracket| bracket.depth - 1);
            }
            _ if self.is_in_bracket() => {}
            With => self.block.stage = Stage::With,
            Equals | Rewrite | Using => self.block.stage = Stage::Plain,
            Where if !self.follows_lambda() => self.block.stage = Stage::Where,
            _ => {}
        }
        if self.depth > self.limits.nesting {
            return Err(Limit::Nesting(self.limits.nesting).at(token.span));
        }
        self.follows_let = false;
        self.tokens.push(token);
        Ok(())
    }

    fn open_bracket(&mut self, kind: TokenKind) {
        let is_brace = kind == TokenKind::OpenBrace;
        // `record { x = a } = r` is a clause.
        if let Some(last) = self.tokens.last_mut().filter(|last| is_brace && last.kind == TokenKind::RecordDeclaration)
        {
            last.kind = TokenKind::Record;
        }
        self.depth += 1;
        self.brackets.push(Bracket { kind, follows_lambda: is_brace && self.follows_lambda(), depth: self.depth });
    }

    fn block_after(&self, keyword: TokenKind) -> Option<Content> {
        use TokenKind::*;
        Some(match keyword {
            Let => Content::Let,
            Do => Content::Statements,
            Field | Variable | Primitive => Content::Signatures,
            Instance if self.block.content == Content::Signatures => Content::Signatures,
            Where if self.block.content == Content::Statements || self.follows_lambda() => Content::Clauses,
            Where | Abstract | Instance | Macro | Mutual | Opaque | Postulate | Private => Content::Declarations,
            _ => return None,
        })
    }

    fn insert(&mut self, kind: TokenKind) {
        let end = self.tokens.last().map_or(0, |last| last.span.end);
        self.tokens.push(Token { kind, span: Span { start: end, end } });
        self.follows_let = false;
    }

    fn last(&self) -> Option<TokenKind> {
        self.tokens.last().map(|token| token.kind)
    }

    fn is_in_bracket(&self) -> bool {
        self.brackets.len() > self.block.brackets
    }

    fn innermost_bracket(&self) -> Option<TokenKind> {
        self.brackets.last().map(|bracket| bracket.kind)
    }

    fn starts_entry(&self) -> bool {
        matches!(self.last(), None | Some(TokenKind::BeginBlock | TokenKind::NextLine | TokenKind::Semicolon))
    }

    fn starts_declaration(&self) -> bool {
        self.starts_entry()
            && !self.is_in_bracket()
            && matches!(self.block.content, Content::Declarations | Content::Let)
    }

    /// The last tokens are `λ` and perhaps some attributes.
    fn follows_lambda(&self) -> bool {
        let mut tokens = self.tokens.as_slice();
        while let [
            before @ ..,
            Token { kind: TokenKind::At, .. },
            Token { kind: TokenKind::Name | TokenKind::Literal, .. },
        ] = tokens
        {
            tokens = before;
        }
        tokens.last().is_some_and(|last| last.kind == TokenKind::Lambda)
    }
}
