//! Two rules that stand in for sized types, since a size is no evidence. The kernel does not check them: what they
//! accept rests on `Assumption::Sized`, and `--safe` excludes `--sized-types`.

mod conditional;
mod flow;

pub(crate) use conditional::check_uses;

use super::{Cycle, Evidence};
use crate::base::{Builtin, DefId};
use crate::core::{Node, Signature};
use crate::kernel::Limited;

pub(super) fn evidence(cycle: &Cycle) -> Limited<Option<Evidence>> {
    if let Some(graph) = flow::through_helpers(cycle)
        && (Cycle { graph: &graph, ..*cycle }).check_guarded(cycle.env.rules())?.is_ok()
    {
        return Ok(Some(Evidence::SizedDescent));
    }
    Ok(conditional::operator(cycle)?.map(|(operator, condition)| Evidence::Operator(operator, condition)))
}

pub(super) fn mentions_sizes(signature: &Signature, function: DefId) -> bool {
    let roles = [Builtin::Size, Builtin::SizeLess, Builtin::SizeInfinity];
    let is_size = &mut |node: &Node| matches!(node, Node::Def(id, _) if roles.iter().any(|&role| signature.is_builtin(*id, role)));
    signature.def(function).is_some_and(|def| def.ty.any(is_size))
}
