//! For a refusal: follows the result of one call outwards, and notes what observes it.

use super::{Attempt, Search, prepare};
use crate::kernel::depth::{Form, Interpreter, Offset, Partial, Source};
use crate::kernel::eval::View;
use crate::kernel::{Checked, Elim, Term};
use crate::totality::{Consumer, Cycle, Observer};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Trace<'a> {
    cycle: Cycle<'a>,
    call: Source,
    /// The subterms of its leaf.
    terms: FxHashSet<*const Term>,
    consumers: Vec<Consumer>,
    /// The applications that are accounted for. A λ may be run more than once.
    seen: FxHashSet<(*const Term, usize)>,
}

impl Trace<'_> {
    pub fn covers(&self, term: &Term) -> bool {
        !matches!(term, Term::Var(_)) && self.terms.contains(&std::ptr::from_ref(term))
    }
}

/// What observes the result of one call, innermost first.
pub(in crate::totality) fn consumers(cycle: &Cycle, attempt: Attempt, call: usize) -> Option<Vec<Consumer>> {
    let barriers = cycle.env.seen_by(cycle.functions);
    let mut interpreter = prepare(cycle, View::Past(&barriers), attempt, &FxHashMap::default())?;
    let (mut terms, body) = (FxHashSet::default(), &cycle.graph.bodies[cycle.graph.calls[call].body]);
    interpreter.budget.walk(&body.term, 0, &mut |term, _| _ = terms.insert(std::ptr::from_ref(term))).ok()?;
    let (consumers, seen) = Default::default();
    interpreter.oracle.trace = Some(Trace { cycle: *cycle, call: Source::Call(call as u32), terms, consumers, seen });
    interpreter.gains(cycle.graph, |_, _| Partial::Whole).ok()?;
    Some(interpreter.oracle.trace?.consumers)
}

/// How much deeper than the call a value is, if it is data that depends on it.
fn lead(value: &Partial, call: Source) -> Option<Offset> {
    match value.form()? {
        Form::Shape(shape) => {
            let mut outermost = None;
            shape.for_each_depth(&mut |depth| outermost = outermost.or(depth.offset(call)));
            outermost
        }
        Form::Con(_, arguments) => arguments.iter().filter_map(|argument| lead(argument, call)).min(),
        Form::Closure(..) | Form::Call { .. } => None,
    }
}

/// Applies the head of `term` to one run of arguments or to one projection at a time.
pub(super) fn traced(
    this: &mut Interpreter<Search>,
    env: &mut Vec<Partial>,
    term: &Term,
    spine: &[Elim<Partial>],
) -> Checked<Partial> {
    let (head, Some(Trace { cycle, .. })) = (term.spine().0, &this.oracle.trace) else { return Ok(Partial::Whole) };
    let (signature, graph) = (cycle.signature, cycle.graph);
    let what = match head {
        Term::Def(id, span) => Observer::Function(*id, *span),
        Term::Var(index) => match env.iter().rev().nth(index.0 as usize).and_then(Partial::form) {
            Some(Form::Call { function, site: Some(site), .. }) => {
                Observer::Function(*function, graph.calls[*site as usize].span)
            }
            _ => Observer::Variable,
        },
        _ => Observer::Variable,
    };
    let (arguments, rest) = spine.split_at(spine.iter().take_while(|elim| elim.argument().is_some()).count());
    let mut value = watch(this, (term, 0), what, &Partial::Whole, arguments, |this| {
        this.apply_head(env, head, arguments.to_vec())
    })?;
    for (position, elim) in rest.chunks(1).enumerate() {
        let what =
            elim[0].field().and_then(|it| signature.field(it)).map_or(Observer::Variable, |it| Observer::Field(it.def));
        value = watch(this, (term, position + 1), what, &value.clone(), elim, |this| this.eliminate(value, elim))?;
    }
    Ok(value)
}

fn watch<'i, 'a>(
    this: &mut Interpreter<'i, Search<'a>>,
    place: (*const Term, usize),
    what: Observer,
    subject: &Partial,
    spine: &[Elim<Partial>],
    work: impl FnOnce(&mut Interpreter<'i, Search<'a>>) -> Checked<Partial>,
) -> Checked<Partial> {
    let outer = std::mem::take(&mut this.needs);
    let result = work(this)?;
    let needs = std::mem::replace(&mut this.needs, outer);
    this.needs.add_all(&needs);
    let Some(trace) = &mut this.oracle.trace else { return Ok(result) };
    let inputs = spine.iter().filter_map(Elim::argument).chain([subject]);
    let before = inputs.filter_map(|input| lead(input, trace.call)).min();
    let after = [lead(&result, trace.call), needs.0.offset(trace.call)].into_iter().flatten().min();
    let takes = match (spine, before, after) {
        ([Elim::Project(field)], Some(_), _) if this.env.is_coinductive(field.record) => Some(1),
        (_, _, Some(Offset::Lost)) if trace.consumers.iter().all(|consumer| consumer.takes.is_some()) => None,
        (_, Some(Offset::By(before)), Some(Offset::By(after))) if after < before => Some(before.abs_diff(after)),
        _ => return Ok(result),
    };
    if trace.seen.insert(place) {
        trace.consumers.push(Consumer { what, takes });
    }
    Ok(result)
}
