//! The depth signature of a function at its declared type, for showing to the user.

use super::layouts::Reach;
use super::{interpreter, layouts};
use crate::base::{DefId, Options};
use crate::core::Signature;
use crate::kernel::depth::{Depth, Form, GenericCall, Needs, Partial, Shape, Source};
use crate::kernel::eval::View;
use crate::kernel::{Elim, Limits};
use crate::totality::is_written;

/// A function that takes longer shows no signature.
const STEPS: u64 = 60_000;

/// How the depth of a function's result depends on the depths of its arguments.
pub(crate) struct DepthSignature {
    /// Each depth in them is one `Source::Argument`, numbered from the left.
    pub arguments: Vec<Shape>,
    pub result: Shape,
    /// What the call reads before anything is asked of its result.
    pub needs: Needs,
}

/// The arguments that count are those of coinductive types. If there is none and the result is of a type variable, they
/// are those of that variable, whatever coinductive type it stands for.
pub(crate) fn depth_signature(signature: &Signature, id: DefId) -> Option<DepthSignature> {
    if !is_written(signature, id) {
        return None;
    }
    let (env, limits) = (&signature.kernel, Limits::of(&Options::default()));
    let view = View::Past(&env.declaration(id)?.sees_past);
    let mut interpreter = interpreter(layouts(signature, env, &limits), view, &limits, STEPS);
    interpreter.body_of(id)?;
    let (layouts, depth) = (&mut interpreter.oracle.layouts, Depth::of(Source::Argument(0)));
    let (arguments, result) = layouts.telescope(id, &[]).ok()?;
    let shapes = arguments.iter().map(|it| Some(layouts.of_type(&it.ty, Reach::Outermost).ok()?.at(&depth, &[])));
    let mut shapes: Vec<Shape> = shapes.collect::<Option<_>>()?;
    if shapes.iter().all(|shape| *shape == Shape::Whole) {
        let variable = |ty| Some(layouts.ev.whnf(ty).ok()?.as_variable()?.id);
        let result = variable(&result)?;
        let shape =
            |is_result| Shape::typed(id, if is_result { depth.clone() } else { Depth::default() }, Vec::new(), false);
        shapes = arguments.iter().map(|argument| shape(variable(&argument.ty) == Some(result))).collect();
    }
    let (call, depths) = GenericCall::of(id, &shapes.into_iter().map(|it| Elim::Apply(it.into())).collect::<Vec<_>>());
    depths.first()?;
    let (result, needs) = interpreter.scoped(|this| this.by_signature(id, &call.spine)).ok()?;
    let shape =
        |argument: &Partial| if let Some(Form::Shape(shape)) = argument.form() { shape.clone() } else { Shape::Whole };
    Some(DepthSignature { arguments: call.spine.iter().filter_map(Elim::argument).map(shape).collect(), result, needs })
}
