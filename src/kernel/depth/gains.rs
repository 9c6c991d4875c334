//! The gain of each call: to have depth `d`, its leaf needs the call at depth `d − gain`.

use super::interpreter::{Component, Interpreter};
use super::layout::Fit;
use super::*;
use crate::kernel::termination::Body;

/// The gain of a call that nothing observes.
const UNOBSERVED: i32 = i16::MAX as i32;

impl<O: Oracle> Interpreter<'_, O> {
    /// `variable` gives the value of each free variable of a body that stands for no call.
    pub fn gains(&mut self, graph: &CallGraph, variable: impl Fn(&Body, u32) -> Partial) -> Checked<Gains> {
        let mut gains = Vec::with_capacity(graph.calls.len());
        for calls in graph.calls.chunk_by(|first, second| first.body == second.body) {
            let (body, sites) = (&graph.bodies[calls[0].body], gains.len() as u32..(gains.len() + calls.len()) as u32);
            let mut env: Vec<Partial> = (0..body.free).map(|number| variable(body, number)).collect();
            for (call, site) in calls.iter().zip(sites.clone()) {
                env[call.variable as usize] =
                    Partial::new(Form::Call { function: call.callee, site: Some(site), spine: Vec::new() });
            }
            env.reverse();
            let depth = self.depth_of(body, env)?;
            gains.extend(sites.map(|site| match depth.offset(Source::Call(site)) {
                _ if !self.reached.contains(&site) => None,
                Some(Offset::Lost) => None,
                Some(Offset::By(gain)) => Some(gain),
                None => Some(UNOBSERVED),
            }));
        }
        Ok(gains)
    }

    /// A depth that the function has as far as this leaf goes, in terms of the leaf's calls.
    fn depth_of(&mut self, body: &Body, mut env: Vec<Partial>) -> Checked<Depth> {
        let member = self.members[&body.function].clone();
        let (mut shape, mut needs) = self.shaped(|this| this.eval(&mut env, &body.term))?;
        if let (Some(lazy), Some(head)) = (&member.waits_past, member.hypothesis.result.head())
            && projections(&body.patterns).all(|field| lazy.contains(&field))
        {
            // The leaf applies only under one more observation.
            let parameters = vec![Shape::Whole; self.env.record(head).map_or(0, |it| it.parameters as usize)];
            let observed = Shape::typed(head, std::mem::take(&mut needs).0.plus(1), parameters, false);
            shape = shape.either(&observed, &mut needs);
        }
        let arity = member.hypothesis.arity as usize;
        if body.patterns.len() < arity || projections(&body.patterns[..arity]).next().is_some() {
            needs.add_whole(&shape);
            return Ok(needs.0);
        }
        // The copatterns are put around the result, as in a record whose other fields are whole.
        for pattern in body.patterns[arity..].iter().rev() {
            (shape, needs) = match pattern {
                Elim::Project(field) if let Some(record) = self.env.record(field.record) => {
                    let component = Component { position: field.position as usize, shape, needs };
                    self.scoped(|this| this.assemble(record.constructor, vec![component]).map(|it| this.bounded(it)))?
                }
                _ => {
                    let (bounded, more) = self.scoped(|this| Ok(this.bounded(Shape::function(shape))))?;
                    needs.add_all(&more);
                    (bounded, needs)
                }
            };
        }
        let mut fit = Fit { depth: Depth::default(), parameters: Vec::new() };
        member.hypothesis.result.admit(&shape, &mut fit, &mut needs);
        // The needs hold even if no observation is made.
        fit.depth.lower(&needs.0, Offset::By(0));
        Ok(fit.depth)
    }
}
