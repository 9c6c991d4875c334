//! From the elaborator's finished definitions to the kernel's declarations. Nothing here is trusted: the kernel checks
//! what comes out.

mod options;
mod terms;
mod trees;

use super::{Assumption, Def, DefKind, Function, Node, Origin, RecordEquality, Recursion, Signature};
use crate::base::{Builtin, DefId, Options, Relevance, stack};
use crate::kernel::{self, Barrier, CaseTree, Declaration, Eta, Kind, Leaf, Style, Tag};
use rustc_hash::FxHashSet;
use std::sync::Arc;
use terms::Lowering;

/// The definitions of a block, in an order in which each type mentions only those before it. `eta_records` has those
/// that get η unless they are recursive, each with the equality that it has otherwise.
pub(crate) fn lower_block(
    sig: &mut Signature,
    options: &Options,
    definitions: &[DefId],
    eta_records: &[(DefId, RecordEquality)],
) -> kernel::Block {
    let mut pending: FxHashSet<DefId> =
        definitions.iter().copied().filter(|id| sig.kernel.get(*id).is_none()).collect();
    let mut order = Vec::with_capacity(pending.len());
    definitions.iter().for_each(|id| place(sig, *id, &mut pending, &mut order));
    let size = sig.builtin(Builtin::Size);
    let new_size = size.is_some_and(|size| order.contains(&size)).then(|| sig.own.fresh_def());
    let the_size = new_size.or_else(|| Some(sig.kernel.record(size?)?.constructor));

    let pragmas = std::mem::take(&mut sig.pragmas);
    let mut block = BlockLowering { terms: Lowering::new(sig), sig, options, eta_records, the_size };
    let mut declarations: Vec<Declaration> = order.into_iter().filter_map(|id| block.declaration(id)).collect();
    if let Some((id, owner)) = new_size.zip(size) {
        let kind = Kind::Constructor(kernel::Constructor { owner, position: 0, parameters: 0, arguments: Vec::new() });
        let (hidden_by, sees_past, assumptions) = Default::default();
        let (ty, relevance) = (kernel::Term::def(owner), kernel::Relevance::Relevant);
        declarations.push(Declaration { id, ty, relevance, kind, hidden_by, sees_past, assumptions });
    }
    kernel::Block { declarations, pragmas, certificates: Vec::new() }
}

fn place(sig: &Signature, id: DefId, pending: &mut FxHashSet<DefId>, order: &mut Vec<DefId>) {
    let (true, Some(def)) = (pending.remove(&id), sig.def(id)) else { return };
    let mut mentioned = Vec::new();
    if !pending.is_empty() {
        def.ty.walk(0, &mut |term, _| match term.node() {
            Node::Def(other, _) | Node::Con(other, _) => mentioned.push(*other),
            Node::App(_, elims) => mentioned.extend(elims.iter().filter_map(|elim| match elim {
                super::Elim::Project(field) => Some(sig.def(sig.record_of(*field)?)?.as_record()?.constructor),
                super::Elim::Apply(..) => None,
            })),
            _ => {}
        });
    }
    stack::deeper(|| mentioned.into_iter().for_each(|other| place(sig, other, pending, order)));
    order.push(id);
}

/// Whether the kernel knows this role. The others only guide elaboration.
pub(super) fn is_kernel_role(role: Builtin) -> bool {
    !role.declares_its_name()
        && !matches!(role, Builtin::Unit | Builtin::FromNat | Builtin::FromNeg | Builtin::FromString)
}

struct BlockLowering<'a> {
    sig: &'a Signature,
    options: &'a Options,
    eta_records: &'a [(DefId, RecordEquality)],
    terms: Lowering<'a>,
    /// The kernel has no sizes. To it, `Size` is a record with no fields, and this is its constructor.
    the_size: Option<DefId>,
}

impl BlockLowering<'_> {
    /// `None` for a name that no finished term mentions.
    fn declaration(&mut self, id: DefId) -> Option<Declaration> {
        let (sig, def) = (self.sig, self.sig.def(id)?);
        let mut assumptions: Vec<Assumption> = def.assumptions.clone();
        // The kernel itself notes what follows from a declaration's kind or from a pragma.
        assumptions.retain(|it| {
            !matches!(it, Assumption::Postulate | Assumption::Polarity | Assumption::Injective | Assumption::Eta)
        });
        let has_role = |roles: &[Builtin]| roles.iter().any(|role| sig.is_builtin(id, *role));
        let kind = match &def.kind {
            DefKind::Variable { .. } => return None,
            _ if has_role(&[Builtin::LevelZero, Builtin::LevelSuc, Builtin::LevelMax]) => Kind::Postulate,
            _ if has_role(&[Builtin::Infinity, Builtin::Sharp, Builtin::Flat]) => Kind::Postulate,
            _ if let Some(kind) = self.size(id, def) => kind,
            DefKind::Field { .. } if def.relevance == Relevance::Irrelevant => Kind::IrrelevantProjection,
            DefKind::Field { .. } => return None,
            DefKind::Postulate => Kind::Postulate,
            DefKind::Primitive(primitive) => Kind::Primitive(*primitive),
            DefKind::Function(function) if let Some(tree) = &function.tree => {
                let tree = trees::lower_tree(&mut self.terms, function, tree);
                assumptions.extend(self.exemptions(id, function));
                Kind::Function(Arc::new(tree))
            }
            DefKind::Function(_) | DefKind::Declared => {
                assumptions.push(Assumption::Hole);
                Kind::Postulate
            }
            DefKind::Data(data) => {
                Kind::Data(kernel::Data { parameters: data.parameters, constructors: data.constructors.clone() })
            }
            DefKind::Record(record) => {
                let without_eta = self.eta_records.iter().find(|it| it.0 == id).map(|it| it.1);
                let eta = without_eta
                    .map_or(Eta::Never, |_| if record.eta_is_declared { Eta::Always } else { Eta::IfFinite });
                let has_patterns = without_eta.unwrap_or(record.equality) == RecordEquality::Patterns;
                let style = if has_patterns { Style::Patterns } else { Style::Copatterns };
                let (parameters, constructor, induction) = (record.parameters, record.constructor, record.induction);
                Kind::Record(kernel::Record { parameters, constructor, induction, eta, style })
            }
            DefKind::Constructor(constructor) => {
                let (owner, position, parameters) = (constructor.owner, constructor.position, constructor.parameters);
                Kind::Constructor(kernel::Constructor {
                    owner,
                    position,
                    parameters,
                    arguments: self.arguments(id, constructor),
                })
            }
        };
        if self.options.no_positivity_check && matches!(kind, Kind::Data(_) | Kind::Record(_)) {
            assumptions.push(Assumption::NoPositivityCheck);
        }
        assumptions.sort_unstable();
        assumptions.dedup();
        let hidden_by = def.opacity.abstract_in.map(Barrier::Abstract).into_iter();
        let view = sig.view_from(id);
        Some(Declaration {
            id,
            ty: self.terms.term(&def.ty),
            relevance: terms::relevance(def.relevance),
            kind,
            hidden_by: hidden_by.chain(def.opacity.opaque.iter().map(|(block, _)| Barrier::Opaque(*block))).collect(),
            sees_past: view
                .abstract_in
                .into_iter()
                .map(Barrier::Abstract)
                .chain(view.opaque.into_iter().map(Barrier::Opaque))
                .collect(),
            assumptions,
        })
    }

    fn size(&self, id: DefId, def: &Def) -> Option<Kind> {
        let constructor = self.the_size?;
        if self.sig.is_builtin(id, Builtin::Size) {
            let (induction, eta, style) = (None, Eta::Always, Style::Patterns);
            return Some(Kind::Record(kernel::Record { parameters: 0, constructor, induction, eta, style }));
        }
        [Builtin::SizeSuc, Builtin::SizeMax, Builtin::SizeInfinity]
            .into_iter()
            .find(|role| self.sig.is_builtin(id, *role))?;
        let body = kernel::Term::Con(Tag { def: constructor, position: 0 }, Arc::default());
        let leaf = CaseTree::Leaf(Leaf { variables: Box::default(), body, span: def.span });
        let tree = def.binders().fold(leaf, |tree, _| CaseTree::Take(Box::new(tree)));
        Some(Kind::Function(Arc::new(tree)))
    }

    /// A pragma on a function covers the functions inside it. The clauses of a `custom` definition are not of its type.
    fn exemptions(&self, id: DefId, function: &Function) -> impl Iterator<Item = Assumption> {
        let parent = |id: &DefId| match self.sig.def(*id)?.as_function()?.origin {
            Origin::Named => None,
            Origin::Where { parent } | Origin::With { parent } => Some(parent).filter(|parent| parent != id),
            Origin::Lambda { parent } | Origin::Sharp { parent } => parent,
        };
        let pragmas = [Assumption::Terminating, Assumption::NonTerminating];
        let has_pragma = |id| self.sig.def(id).is_some_and(|def| pragmas.iter().any(|it| def.assumptions.contains(it)));
        let is_corec = self.sig.def(id).is_some_and(|def| def.assumptions.contains(&Assumption::Corec));
        let recursion = match function.recursion {
            Recursion::Unbounded if is_corec => None,
            Recursion::Unbounded => Some(Assumption::NonTerminating),
            Recursion::Asserted => Some(Assumption::Terminating),
            Recursion::Checked => {
                let is_covered =
                    self.options.no_termination_check || std::iter::successors(Some(id), parent).any(has_pragma);
                is_covered.then_some(Assumption::Terminating)
            }
        };
        recursion.into_iter().chain(self.sig.custom_blocks(id).next().map(|_| Assumption::WellTyped))
    }

    /// The type of a constructor may show its arguments only once it is unfolded.
    fn arguments(&self, id: DefId, constructor: &super::Constructor) -> Vec<kernel::Relevance> {
        let budget = super::Budget::new(self.options);
        let (ev, mut arguments) = (super::Evaluator::new(self.sig, &budget), Vec::new());
        let mut ty = ev.type_of_def(id);
        for _ in 0..constructor.parameters + constructor.arity {
            let function = ev.as_pi(&ty).map(|(_, codomain)| codomain);
            arguments.push(terms::relevance(function.as_ref().map_or(Relevance::Relevant, |it| it.info().relevance)));
            ty = function.map_or(ty, |codomain| ev.instantiate(&codomain, budget.unseen_variable()));
        }
        arguments.split_off(constructor.parameters as usize)
    }
}
