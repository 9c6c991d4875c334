//! Give and refine: putting an expression in the place of a hole.

use super::naming::{Namer, applied, record};
use super::trial::Trial;
use super::{Action, Cancelled};
use crate::base::Span;
use crate::driver::Opened;
use crate::elab::{Hole, Introduction};
use crate::report::Kind;
use crate::report::editor::{Content, NEW_HOLE, Step};
use crate::report::term::Printer;
use crate::syntax::{self, tree::ExprKind};

/// Refining applies the content to no more holes than this.
const MOST_ARGUMENTS: usize = 10;
/// So many constructors of an indexed type are tried. Further ones are offered untried.
const MOST_TRIALS: usize = 4;

impl Trial<'_> {
    pub fn fillings(&self) -> Result<Vec<Action>, Cancelled> {
        let content = self.content();
        let proposals = if content.is_empty() { self.by_the_goal()? } else { Vec::from_iter(self.by_the_content()?) };
        Ok(proposals.into_iter().map(|(step, text)| Action { step, span: self.hole.span, text }).collect())
    }

    /// The type of what is written in the hole, and why it cannot be given. `None` if nothing is written.
    pub fn judge_content(&self) -> Result<Option<Content>, Cancelled> {
        let content = self.content();
        if content.is_empty() {
            return Ok(None);
        }
        Ok(Some(Content { ty: self.type_of(content)?, error: self.attempt(content)?.err() }))
    }

    fn by_the_content(&self) -> Result<Option<(Step, String)>, Cancelled> {
        let content = self.content();
        let Ok(parsed) = syntax::parse_expression(content, self.sight.opened.limits) else { return Ok(None) };
        match self.attempt(content)? {
            Ok(text) => return Ok(Some((Step::Give(content.into()), text))),
            Err(error) if error.kind != Kind::Type => return Ok(None),
            Err(_) => {}
        }
        let is_name = matches!(parsed.kind, ExprKind::Name(_));
        for count in 1..=MOST_ARGUMENTS {
            let holes = vec![NEW_HOLE.to_owned(); count];
            let refined = if is_name { applied(content, holes) } else { self.extended(content, &holes.join(" ")) };
            match self.attempt(&refined)? {
                Ok(text) => return Ok(Some((Step::Refine(refined), text))),
                Err(error) if error.code == "not-a-function" => break,
                Err(_) => {}
            }
        }
        Ok(None)
    }

    /// A function with further arguments. It needs parentheses if a part of it would take them.
    fn extended(&self, function: &str, arguments: &str) -> String {
        let (plain, start) = (format!("{function} {arguments}"), self.hole.span.start);
        let (middle, end) = (start + function.len() as u32, start + plain.len() as u32);
        let takes_them = |part: &Span| start < part.start && part.start < middle && part.end >= end;
        if self.surveyed(&plain).phrases.iter().any(takes_them) { format!("({function}) {arguments}") } else { plain }
    }

    fn by_the_goal(&self) -> Result<Vec<(Step, String)>, Cancelled> {
        let (Trial { sight, hole, .. }, mut proposals) = (self, Vec::new());
        if let Some(solution) = &hole.solution {
            let solution = printer(sight.opened, hole).show(solution);
            if let Ok(text) = self.attempt(&solution)? {
                return Ok(vec![(Step::Give(solution), text)]);
            }
        }
        let mut trials = 0..MOST_TRIALS;
        for introduction in
            sight.evaluate(hole, |ev| hole.introductions(ev, &sight.opened.options)).into_iter().flatten()
        {
            let form = self.written(&introduction);
            let is_doubtful =
                hole.solution.is_some() || matches!(introduction, Introduction::Constructor { always_fits: false, .. });
            let text = if is_doubtful && trials.next().is_some() {
                self.attempt(&form)?.ok()
            } else {
                Some(self.placed(&form))
            };
            proposals.extend(text.map(|text| (Step::Refine(form), text)));
        }
        Ok(proposals)
    }

    fn written(&self, introduction: &Introduction) -> String {
        match introduction {
            Introduction::Lambda(hints) => {
                format!("λ {} → {NEW_HOLE}", Namer::new(self.sight).variables(hints, "x").join(" "))
            }
            Introduction::Constructor { def, explicit_arguments, .. } => {
                applied(&self.sight.spelling(*def), vec![NEW_HOLE.to_owned(); *explicit_arguments])
            }
            Introduction::Record(fields) => record(fields, |_| NEW_HOLE.into()),
            Introduction::Copatterns(fields) => {
                let clause = |field: &_| format!(".{} → {NEW_HOLE}", self.sight.spelling(*field));
                format!("λ {{ {} }}", fields.iter().map(clause).collect::<Vec<_>>().join(" ; "))
            }
        }
    }

    /// It is read off a `let` that binds the expression around a new hole.
    fn type_of(&self, expression: &str) -> Result<Option<String>, Cancelled> {
        let name = Namer::new(self.sight).fresh("have");
        let probe = format!("(let {name} = ({}) in ?)", expression.replace('\n', " "));
        let analysis = self.checked(self.hole.span, &probe)?;
        let hole = analysis.hole_at(self.hole.span.start + probe.len() as u32 - 2);
        let shown = |(opened, hole): (_, &Hole)| Some(printer(opened, hole).show(&hole.locals.last()?.ty));
        Ok(analysis.checked.opened.as_deref().zip(hole).and_then(shown))
    }
}

fn printer<'o>(opened: &'o Opened, hole: &Hole) -> Printer<'o> {
    Printer::new(&opened.signature, hole.context.iter().map(|(binder, _)| binder.name.clone()))
}
