//! Splitting a clause whose right side is a hole. The new clauses are made from the text of the old one, so
//! that all else in it stays as the user wrote it.

use super::Action;
use super::analysis::Sight;
use super::names::is_name;
use super::naming::{Namer, applied, record};
use crate::base::{Name, Span};
use crate::core::Level;
use crate::elab::{Case, Hole, Split};
use crate::report::editor::{NEW_HOLE, Step};
use crate::scope::{Referent, WrittenClause};
use crate::syntax::{Token, TokenKind};

pub(super) struct Splitter<'a> {
    sight: &'a Sight<'a>,
    hole: &'a Hole,
    clause: &'a WrittenClause,
    tokens: Vec<Token>,
}

/// A variable that the left side binds.
#[derive(Clone)]
struct Variable {
    name: Name,
    level: Level,
    binder: Span,
}

/// A stretch of the new text.
enum Piece {
    Text(String),
    /// It gets parentheses unless it is read as one phrase without them.
    Phrase(String),
}

impl<'a> Splitter<'a> {
    pub fn new(sight: &'a Sight<'a>, hole: &'a Hole) -> Option<Splitter<'a>> {
        Some(Splitter { sight, hole, clause: sight.clause_of(hole)?, tokens: sight.opened.tokens() })
    }

    /// On the variables that are written in the hole. If it is empty: on the result, and on each variable.
    pub fn actions(&self) -> Vec<Action> {
        let (variables, content) = (self.variables(), self.sight.opened.text(self.sight.content(self.hole)));
        if content.is_empty() {
            let each = variables.iter().filter_map(|variable| self.on_variables(std::slice::from_ref(variable)));
            return self.on_result().into_iter().chain(each).collect();
        }
        let named = content.split_whitespace().map(|word| variables.iter().find(|it| it.name == word).cloned());
        named.collect::<Option<Vec<_>>>().and_then(|named| self.on_variables(&named)).into_iter().collect()
    }

    fn variables(&self) -> Vec<Variable> {
        let own = Span { start: self.clause.span.start, end: self.hole.span.start };
        let parents = std::iter::successors(self.parent(self.clause), |clause| self.parent(clause));
        let places: Vec<Span> = parents.map(|parent| parent.left).chain([own]).collect();
        let variable = |local: &crate::elab::HoleLocal| {
            let (name, (_, binder)) = (self.sight.name_in_scope(local.id)?, self.sight.survey.binders.get(&local.id)?);
            let next = self.tokens.get(self.tokens.partition_point(|token| token.span.start < binder.end));
            let is_pattern = places.iter().any(|place| place.to(*binder) == *place)
                && next.is_none_or(|next| next.kind != TokenKind::At)
                && self.sight.survey.phrases.contains(binder);
            is_pattern.then_some(Variable { name, level: local.variable?, binder: *binder })
        };
        self.hole.locals.iter().filter_map(variable).collect()
    }

    /// The clause whose left side a `...` in this one stands for.
    fn parent(&self, clause: &WrittenClause) -> Option<&'a WrittenClause> {
        self.within(clause.head).iter().find(|token| token.kind == TokenKind::Ellipsis)?;
        let siblings = self.sight.survey.clauses.iter().filter(|other| other.function == clause.function);
        let earlier: Vec<_> = siblings.filter(|other| other.span.start < clause.span.start).collect();
        earlier.iter().rfind(|other| other.has_with).or(earlier.first()).copied()
    }

    fn within(&self, span: Span) -> &[Token] {
        let before = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        &self.tokens[before(span.start)..before(span.end).max(before(span.start))]
    }

    fn on_variables(&self, variables: &[Variable]) -> Option<Action> {
        let Splitter { sight, hole, clause, .. } = self;
        let levels: Vec<Level> = variables.iter().map(|variable| variable.level).collect();
        let cases = sight.evaluate(hole, |ev| hole.split(ev, &sight.opened.options, &levels))??;
        let is_absurd = |case: &Case| case.iter().any(|(_, split)| matches!(split, Split::Absurd));
        let keeps_where = cases.iter().rposition(|case| !is_absurd(case));
        let written = cases.iter().enumerate().map(|(position, case)| {
            let patterns = self.patterns(variables, case);
            let rewritten = |start, end| self.rewritten(clause, Span { start, end }, &patterns);
            if is_absurd(case) {
                let bound_last = patterns.iter().map(|(binder, _)| binder.end).max().unwrap_or(0);
                let end = if bound_last <= clause.left.end { clause.left.end } else { self.before_right_side() };
                return rewritten(clause.span.start, end);
            }
            let mut pieces = rewritten(clause.span.start, hole.span.start);
            pieces.push(Piece::Text(NEW_HOLE.into()));
            if keeps_where == Some(position) {
                pieces.extend(rewritten(hole.span.end, clause.span.end));
            }
            pieces
        });
        let step = Step::Split(variables.iter().map(|variable| variable.name.clone()).collect());
        Some(self.action(step, written.collect()))
    }

    /// Where the last token before the `=` or `→` ends.
    fn before_right_side(&self) -> u32 {
        let left = self.within(Span { start: self.clause.span.start, end: self.hole.span.start });
        left.iter().rev().nth(1).map_or(self.clause.left.end, |token| token.span.end)
    }

    /// The text of each new pattern, by the binder that it replaces.
    fn patterns(&self, variables: &[Variable], case: &Case) -> Vec<(Span, String)> {
        let variable = |level: &Level| variables.iter().find(|variable| variable.level == *level);
        let split: Vec<_> = case.iter().filter_map(|(level, split)| Some((variable(level)?, split))).collect();
        let mut namer = Namer::new(self.sight);
        let pattern = |(variable, split): &(&Variable, &Split)| {
            namer.release(variable.name.clone());
            let text = match split {
                Split::Constructor(def, hints) => {
                    applied(&self.sight.spelling(*def), namer.variables(hints, &variable.name))
                }
                Split::Record(fields) => record(fields, |field| namer.fresh(field)),
                Split::Absurd => "()".into(),
            };
            (variable.binder, text)
        };
        split.iter().map(pattern).collect()
    }

    /// A part of `clause` with the patterns for their variables. If a `...` hides one of those, each is written out.
    fn rewritten(&self, clause: &WrittenClause, span: Span, patterns: &[(Span, String)]) -> Vec<Piece> {
        let (mut pieces, mut done) = (Vec::new(), span.start);
        let text = |start, end| Piece::Text(self.sight.opened.text(Span { start, end }).to_owned());
        let is_hidden = patterns.iter().any(|(binder, _)| binder.start < self.clause.span.start);
        for token in self.within(span) {
            let replacement = match self.sight.survey.referent(token.span) {
                Some((_, Referent::Local { binder, .. })) if is_name(token) => {
                    patterns.iter().find(|(split, _)| split == binder).map(|(_, it)| vec![Piece::Phrase(it.clone())])
                }
                _ if token.kind == TokenKind::Ellipsis && is_hidden && token.span.start < clause.head.end => {
                    self.parent(clause).map(|parent| self.rewritten(parent, parent.left, patterns))
                }
                _ => None,
            };
            if let Some(replacement) = replacement {
                pieces.push(text(done, token.span.start));
                pieces.extend(replacement);
                done = token.span.end;
            }
        }
        pieces.push(text(done, span.end));
        pieces
    }

    /// Agda lets a clause under `with` have no patterns beyond those of its parent.
    fn on_result(&self) -> Vec<Action> {
        let Splitter { sight, hole, clause, .. } = self;
        if clause.is_under_with {
            return Vec::new();
        }
        let Some((hints, fields)) = sight.evaluate(hole, |ev| hole.result(ev)) else { return Vec::new() };
        let arguments: String = Namer::new(sight).variables(&hints, "x").iter().flat_map(|name| [" ", name]).collect();
        let text = |start, end| sight.opened.text(Span { start, end });
        let head = sight.opened.text(clause.head);
        let head = if clause.is_operator { format!("({head})") } else { head.to_owned() };
        let extended = |more: &str, is_last: bool| {
            let (start, rest) = (text(clause.span.start, clause.head.start), text(clause.head.end, hole.span.start));
            let after = if is_last { text(hole.span.end, clause.span.end) } else { "" };
            vec![Piece::Text(format!("{start}{head}{arguments}{more}{rest}{NEW_HOLE}{after}"))]
        };
        let fields = if sight.opened.options.no_copatterns { None } else { fields };
        let copatterns = fields.map(|fields| {
            let clause = |field: &_| extended(&format!(" .{}", sight.spelling(*field)), fields.last() == Some(field));
            self.action(Step::Copatterns, fields.iter().map(clause).collect())
        });
        let introduction = (!hints.is_empty()).then(|| self.action(Step::Arguments, vec![extended("", true)]));
        copatterns.into_iter().chain(introduction).collect()
    }

    /// Puts these clauses in the place of the old one.
    fn action(&self, step: Step, clauses: Vec<Vec<Piece>>) -> Action {
        let (opened, span) = (self.sight.opened, self.clause.span);
        let previous = self.within(Span { start: 0, end: span.start }).last().map(|token| token.kind);
        let separator = match previous {
            Some(TokenKind::OpenBrace | TokenKind::Semicolon) => " ; ".to_owned(),
            _ => format!("\n{}", " ".repeat(opened.source.position(span.start as usize).column - 1)),
        };
        let join = |stands_alone: &mut dyn FnMut(Span) -> bool| {
            let (mut text, mut added) = (String::new(), 0);
            for (position, pieces) in clauses.iter().enumerate() {
                text.push_str(if position == 0 { "" } else { &separator });
                for piece in pieces {
                    let start = span.start + (text.len() - added) as u32;
                    match piece {
                        Piece::Phrase(it)
                            if it.contains(' ') && !stands_alone(Span { start, end: start + it.len() as u32 }) =>
                        {
                            text.extend(["(", it, ")"]);
                            added += 2;
                        }
                        Piece::Phrase(it) | Piece::Text(it) => text.push_str(it),
                    }
                }
            }
            text
        };
        let survey = std::cell::LazyCell::new(|| opened.survey_with(span, &join(&mut |_| true)));
        Action { step, span, text: join(&mut |phrase| survey.phrases.contains(&phrase)) }
    }
}
