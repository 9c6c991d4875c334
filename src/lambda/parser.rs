//! The grammar of a `.lam` file.
//!
//! ```text
//! sum     ::= product (("+" | "-") product)*
//! product ::= call ("*" call)*
//! call    ::= atom atom*
//! atom    ::= number | name | "(" sum ")" | "λ" name+ "." sum | "ifz" sum "then" sum "else" sum
//!           | "let" name "=" sum "in" sum | "letrec" name "=" sum ("and" name "=" sum)* "in" sum
//! ```
//!
//! An atom that ends in a `sum` takes all that it can. `let x = e in b` is read as `(λx. b) e`.

use super::lexer::Lexer;
use super::{Expected, Limit, Node, NodeId, Operator, ReadError, ReadErrorKind, Token, Tree};
use crate::base::{Name, Span, stack};
use rustc_hash::FxHashMap;

/// A term whose variables have no indices yet, with the place of each node's first token.
pub(super) struct Parsed {
    pub tree: Tree,
    pub spans: Vec<Span>,
}

pub(super) fn parse(text: &str, most_nesting: u32) -> Result<Parsed, ReadError> {
    let mut lexer = Lexer::new(text);
    let (token, span) = lexer.next_token()?;
    let mut parser = Parser { lexer, token, span, nesting: 0, most_nesting, tree: Tree::default(), spans: Vec::new() };
    parser.sum()?;
    parser.expect(Token::End, None)?;
    Ok(Parsed { tree: parser.tree, spans: parser.spans })
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    nesting: usize,
    most_nesting: u32,
    tree: Tree,
    spans: Vec<Span>,
}

/// The token that began a construct.
type Opening = (Token, Span);

impl Parser<'_> {
    fn advance(&mut self) -> Result<(Token, Span), ReadError> {
        let (token, span) = self.lexer.next_token()?;
        Ok((std::mem::replace(&mut self.token, token), std::mem::replace(&mut self.span, span)))
    }

    fn unexpected(&self, expected: Expected, opened: Option<&Opening>) -> ReadError {
        let kind = ReadErrorKind::Unexpected { expected, found: self.token.clone(), opened: opened.cloned() };
        ReadError { span: self.span, kind }
    }

    fn expect(&mut self, token: Token, opened: Option<&Opening>) -> Result<(), ReadError> {
        if self.token == token {
            self.advance().map(drop)
        } else {
            Err(self.unexpected(Expected::Token(token), opened))
        }
    }

    fn name(&mut self) -> Result<(Name, Span), ReadError> {
        let Token::Name(name) = self.token.clone() else { return Err(self.unexpected(Expected::Name, None)) };
        Ok((name, self.advance()?.1))
    }

    fn add(&mut self, node: Node, span: Span) -> Result<NodeId, ReadError> {
        self.spans.push(span);
        Limit::Size.admit(self.spans.len(), span)?;
        Ok(self.tree.add(node))
    }

    fn sum(&mut self) -> Result<NodeId, ReadError> {
        Limit::Nesting(self.most_nesting).admit(self.nesting, self.span)?;
        self.nesting += 1;
        let sum = stack::deeper(|| self.operations(&[Operator::Plus, Operator::Minus], Self::product))?;
        self.nesting -= 1;
        Ok(sum)
    }

    fn product(&mut self) -> Result<NodeId, ReadError> {
        self.operations(&[Operator::Times], Self::call)
    }

    /// Operators associate to the left.
    fn operations(
        &mut self,
        operators: &[Operator],
        operand: fn(&mut Self) -> Result<NodeId, ReadError>,
    ) -> Result<NodeId, ReadError> {
        let mut left = operand(self)?;
        while let Token::Operator(operator) = self.token
            && operators.contains(&operator)
        {
            let (_, span) = self.advance()?;
            let right = operand(self)?;
            left = self.add(Node::Operate(operator, left, right), span)?;
        }
        Ok(left)
    }

    fn call(&mut self) -> Result<NodeId, ReadError> {
        let span = self.span;
        let mut function = self.atom()?.ok_or_else(|| self.unexpected(Expected::Expression, None))?;
        while let Some(argument) = self.atom()? {
            function = self.add(Node::Apply(function, argument), span)?;
        }
        Ok(function)
    }

    /// `None` if no atom begins here.
    fn atom(&mut self) -> Result<Option<NodeId>, ReadError> {
        let rest: fn(&mut Self, &Opening) -> Result<NodeId, ReadError> = match self.token.clone() {
            Token::Number(number) => return self.leaf(Node::Number(number)),
            Token::Name(name) => return self.leaf(Node::Variable(name, None)),
            Token::Open => Self::parenthesised,
            Token::Lambda => Self::lambda,
            Token::Ifz => Self::if_zero,
            Token::Let => Self::plain_let,
            Token::Letrec => Self::letrec,
            _ => return Ok(None),
        };
        let opening = self.advance()?;
        rest(self, &opening).map(Some)
    }

    fn leaf(&mut self, node: Node) -> Result<Option<NodeId>, ReadError> {
        let (_, span) = self.advance()?;
        self.add(node, span).map(Some)
    }

    fn parenthesised(&mut self, opening: &Opening) -> Result<NodeId, ReadError> {
        let inside = self.sum()?;
        self.expect(Token::Close, Some(opening))?;
        Ok(inside)
    }

    fn lambda(&mut self, opening: &Opening) -> Result<NodeId, ReadError> {
        let mut names = vec![self.name()?];
        while matches!(self.token, Token::Name(_)) {
            Limit::Size.admit(names.len(), self.span)?;
            names.push(self.name()?);
        }
        self.expect(Token::Dot, Some(opening))?;
        let body = self.sum()?;
        names.into_iter().rev().try_fold(body, |body, (name, span)| self.add(Node::Lambda(name, body), span))
    }

    fn if_zero(&mut self, opening: &Opening) -> Result<NodeId, ReadError> {
        let test = self.sum()?;
        self.expect(Token::Then, Some(opening))?;
        let zero = self.sum()?;
        self.expect(Token::Else, Some(opening))?;
        let other = self.sum()?;
        self.add(Node::IfZero(test, zero, other), opening.1)
    }

    fn plain_let(&mut self, opening: &Opening) -> Result<NodeId, ReadError> {
        let (name, span) = self.name()?;
        self.expect(Token::Equals, Some(opening))?;
        let value = self.sum()?;
        self.expect(Token::In, Some(opening))?;
        let body = self.sum()?;
        let function = self.add(Node::Lambda(name, body), span)?;
        self.add(Node::Apply(function, value), opening.1)
    }

    fn letrec(&mut self, opening: &Opening) -> Result<NodeId, ReadError> {
        let mut definitions = Vec::new();
        let mut defined = FxHashMap::default();
        loop {
            let (name, span) = self.name()?;
            if let Some(first) = defined.insert(name.clone(), span) {
                return Err(ReadError { span, kind: ReadErrorKind::DuplicateDefinition { name, first } });
            }
            self.expect(Token::Equals, Some(opening))?;
            definitions.push((name, self.sum()?));
            if self.token != Token::And {
                break;
            }
            self.advance()?;
        }
        self.expect(Token::In, Some(opening))?;
        let body = self.sum()?;
        self.add(Node::Letrec(definitions, body), opening.1)
    }
}
