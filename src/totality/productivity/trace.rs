//! For a refusal: follows the result of one call outwards, and notes what observes it.

use super::interpreter::Interpreter;
use super::value::{Form, Step, Value};
use crate::core::{Node, Offset, Source, Term};
use crate::totality::address;
use crate::totality::termination::is_coinductive;
use crate::totality::{Consumer, Observer};
use rustc_hash::FxHashSet;

pub(super) struct Trace {
    call: Source,
    /// The subterms of its clause.
    terms: FxHashSet<*const Node>,
    pub consumers: Vec<Consumer>,
    /// The applications that are accounted for. A λ may be run more than once.
    seen: FxHashSet<(*const Node, usize)>,
}

impl Trace {
    pub fn new(call: u32, body: &Term) -> Trace {
        let mut terms = FxHashSet::default();
        body.walk(0, &mut |term, _| _ = terms.insert(address(term)));
        Trace { call: Source::Call(call), terms, consumers: Vec::new(), seen: FxHashSet::default() }
    }

    pub fn covers(&self, term: &Term) -> bool {
        self.terms.contains(&address(term))
    }
}

/// How much deeper than the call a value is, if it is data that depends on it.
fn standing(value: &Value, call: Source) -> Option<Offset> {
    match value.form()? {
        Form::Shape(shape) => {
            let mut outermost = None;
            shape.for_each_depth(&mut |depth| outermost = outermost.or(depth.offset(call)));
            outermost
        }
        Form::Con(_, arguments) => arguments.iter().filter_map(|argument| standing(argument, call)).min(),
        Form::Closure(..) | Form::Call { .. } => None,
    }
}

impl Interpreter<'_> {
    /// Applies `head` to one run of arguments or to one projection at a time.
    pub fn traced(&mut self, env: &mut Vec<Value>, head: &Term, steps: &[Step]) -> Value {
        let leading = steps.iter().take_while(|step| step.argument().is_some()).count();
        let (arguments, rest) = steps.split_at(leading);
        let what =
            if let Node::Def(id, span) = head.node() { Observer::Function(*id, *span) } else { Observer::Variable };
        let mut value = self.watch((address(head), 0), what, &Value::Whole, arguments, |this| {
            this.apply_head(env, head, arguments.to_vec())
        });
        for (position, steps) in rest.chunks(1).enumerate() {
            let what = if let [Step::Project(field)] = steps { Observer::Field(field.def) } else { Observer::Variable };
            let subject = value.clone();
            value =
                self.watch((address(head), position + 1), what, &subject, steps, |this| this.eliminate(value, steps));
        }
        value
    }

    fn watch(
        &mut self,
        place: (*const Node, usize),
        what: Observer,
        subject: &Value,
        steps: &[Step],
        work: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let outer = std::mem::take(&mut self.needs);
        let result = work(self);
        let needs = std::mem::replace(&mut self.needs, outer);
        self.needs.add_all(&needs);
        let Some(trace) = &mut self.trace else { return result };
        let inputs = steps.iter().filter_map(Step::argument).chain([subject]);
        let before = inputs.filter_map(|input| standing(input, trace.call)).min();
        let after = [standing(&result, trace.call), needs.0.offset(trace.call)].into_iter().flatten().min();
        let takes = match (steps, before, after) {
            ([Step::Project(field)], Some(_), _) if is_coinductive(self.signature, *field) => Some(1),
            (_, _, Some(Offset::Lost)) if trace.consumers.iter().all(|consumer| consumer.takes.is_some()) => None,
            (_, Some(Offset::By(before)), Some(Offset::By(after))) if after < before => Some(before.abs_diff(after)),
            _ => return result,
        };
        if trace.seen.insert(place) {
            trace.consumers.push(Consumer { what, takes });
        }
        result
    }
}
