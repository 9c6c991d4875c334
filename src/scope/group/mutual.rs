//! The second pass: which declarations are checked together, and in what order.

use super::clauses::{Announcements, Outline};
use super::gather::Gatherer;
use super::{Body, Constructor, Form, Item, ItemKind, Modifiers};
use crate::base::Span;
use crate::scope::DeclarationFault;
use crate::scope::tree::Termination;
use crate::syntax::tree::{Data, Decl, DeclKind, Expr, ExprKind, Pragma, Property};
use rustc_hash::FxHashMap;

static REFUSED: DeclKind = DeclKind::Error;

enum Place {
    WithSignatures,
    WithDefinitions,
    Nowhere,
}

impl<'a> Gatherer<'_, 'a> {
    /// A block runs from a signature to the point where no definition is owed.
    pub fn infer_blocks(&mut self, items: Vec<Item<'a>>) -> Vec<Item<'a>> {
        let (mut grouped, mut members, mut owed) = (Vec::new(), Vec::new(), 0_usize);
        for item in items {
            match item.kind {
                ItemKind::Signature(_) => owed += 1,
                _ if owed == 0 => {
                    grouped.push(item);
                    continue;
                }
                ItemKind::Definition(..) => owed -= 1,
                _ => {}
            }
            members.push(item);
            if owed == 0 {
                let span = members[0].span.to(members[members.len() - 1].span);
                grouped.push(self.make_block(span, std::mem::take(&mut members), Modifiers::default()));
            }
        }
        grouped
    }

    /// A pragma on one member holds for the block.
    fn make_block(&mut self, span: Span, members: Vec<Item<'a>>, mut modifiers: Modifiers) -> Item<'a> {
        let checks = &mut modifiers.checks;
        for member in members.iter().filter(|member| !matches!(member.kind, ItemKind::Block(_))) {
            let own = member.modifiers.checks;
            checks.non_covering |= own.non_covering;
            checks.no_positivity_check |= own.no_positivity_check;
            if checks.termination == Termination::Checked {
                checks.termination = own.termination;
            } else if ![Termination::Checked, checks.termination].contains(&own.termination) {
                self.refuse(member.span, DeclarationFault::ConflictingTermination);
            }
        }
        Item { span, modifiers, kind: ItemKind::Block(members) }
    }

    /// `mutual` moves all signatures before all definitions.
    pub fn mutual(&mut self, span: Span, decls: &'a [Decl], modifiers: Modifiers) -> Item<'a> {
        let (mut signatures, mut definitions) = (Vec::new(), Vec::new());
        for item in self.closed(decls, modifiers) {
            match place_in_mutual(&item.kind) {
                Place::WithSignatures => signatures.push(item),
                Place::WithDefinitions => definitions.push(item),
                Place::Nowhere => {
                    self.refuse(item.span, DeclarationFault::NotAllowedInMutual);
                    signatures.push(Item { span: item.span, modifiers, kind: ItemKind::Other(&REFUSED) });
                }
            }
        }
        signatures.append(&mut definitions);
        self.make_block(span, signatures, modifiers)
    }

    /// `interleaved mutual` joins the pieces of each definition, where the first of them stands.
    pub fn interleaved_mutual(&mut self, span: Span, decls: &'a [Decl], modifiers: Modifiers) -> Item<'a> {
        self.interleaved = Some(Announcements::default());
        let mut joined: Vec<Item<'a>> = Vec::new();
        let mut places: FxHashMap<Span, usize> = FxHashMap::default();
        let mut pieces = self.closed(decls, modifiers);
        for piece in &mut pieces {
            let (span, modifiers) = (piece.span, piece.modifiers);
            let kind = std::mem::replace(&mut piece.kind, ItemKind::Block(Vec::new()));
            let ItemKind::Definition(signature, body) = kind else {
                joined.push(Item { span, modifiers, kind });
                continue;
            };
            let Some(first) = places.get(&signature).map(|place| &mut joined[*place]) else {
                places.insert(signature, joined.len());
                joined.push(Item { span, modifiers, kind: ItemKind::Definition(signature, body) });
                continue;
            };
            first.span = first.span.to(span);
            first.modifiers.checks.non_covering |= modifiers.checks.non_covering;
            if modifiers.checks.termination != Termination::Checked {
                first.modifiers.checks.termination = modifiers.checks.termination;
            }
            if let ItemKind::Definition(_, earlier) = &mut first.kind {
                join(earlier, body);
            }
        }
        self.make_block(span, joined, modifiers)
    }

    pub fn interleaved_signature(&self, definition: &Data) -> Option<&'a Data> {
        match self.interleaved.as_ref()?.get(&definition.name.name)?.form {
            Form::Data(signature) if definition.ty.is_none() => Some(signature),
            _ => None,
        }
    }

    /// Within `interleaved mutual`, a constructor under `data _ where` belongs to the type that it ends in.
    pub fn assign_constructor(&mut self, constructor: Constructor<'a>) -> Option<ItemKind<'a>> {
        let outline = Outline::of(result_type(&constructor.signature.ty));
        let fitting = self.interleaved.as_ref()?.fitting(&outline, self.declarations).into_iter();
        let types: Vec<_> = fitting
            .filter_map(|announced| match announced.form {
                Form::Data(data) => Some(data),
                _ => None,
            })
            .collect();
        let [data] = types[..] else {
            self.refuse(constructor.signature.name.span, DeclarationFault::ConstructorWithoutType);
            return None;
        };
        self.settle(&data.name.name);
        Some(ItemKind::Definition(data.name.span, Body::Data(data, vec![constructor])))
    }
}

fn join<'a>(earlier: &mut Body<'a>, later: Body<'a>) {
    match (earlier, later) {
        (Body::Function(clauses, finally), Body::Function(more, more_finally)) => {
            clauses.extend(more);
            finally.extend(more_finally);
        }
        (Body::Data(_, constructors), Body::Data(_, more)) => constructors.extend(more),
        (earlier, _) => *earlier = Body::Unreadable,
    }
}

fn result_type(mut ty: &Expr) -> &Expr {
    while let ExprKind::Pi(_, result)
    | ExprKind::Arrow(_, _, result)
    | ExprKind::Let(_, result)
    | ExprKind::Paren(result) = &ty.kind
    {
        ty = result;
    }
    ty
}

fn place_in_mutual(kind: &ItemKind) -> Place {
    match kind {
        ItemKind::Definition(..) | ItemKind::Stray(_) | ItemKind::Other(DeclKind::PatternSynonym(_)) => {
            Place::WithDefinitions
        }
        ItemKind::Block(_) | ItemKind::Opaque(..) | ItemKind::Other(DeclKind::Module(_)) => Place::Nowhere,
        ItemKind::Other(DeclKind::Pragma(pragma)) => match &**pragma {
            Pragma::Builtin { .. } => Place::Nowhere,
            Pragma::Compile { .. }
            | Pragma::About(
                Property::Static
                | Property::Inline
                | Property::NoInline
                | Property::NotProjectionLike
                | Property::Eta
                | Property::Determined,
                _,
            ) => Place::WithDefinitions,
            _ => Place::WithSignatures,
        },
        _ => Place::WithSignatures,
    }
}
