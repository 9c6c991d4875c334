//! Names with their arguments, and which of those are left out.

use super::{Pass, Shown, apply, holes, name, qualified_name};
use crate::base::{Builtin, DefId, Fixity};
use crate::core::{Arg, Def, Elim, Node, Origin, Term};

impl Pass<'_> {
    pub(super) fn application(&mut self, head: &Term, elims: &[Elim<Term>]) -> Shown {
        let signature = self.printer.signature;
        match head.node() {
            Node::Def(id, _) => {
                let Some(def) = signature.def(*id) else { return self.named(*id, elims) };
                match def.as_function().map(|function| function.origin) {
                    Some(Origin::With { .. }) => self.with_call(*id, def, elims),
                    Some(Origin::Lambda { .. } | Origin::Sharp { .. }) => self.inlined(def, elims),
                    _ => self.named(*id, &elims[self.implied_arguments(def, elims)..]),
                }
            }
            Node::Con(id, args) => {
                if let Some(record) = self.record_expression(*id, args) {
                    return self.eliminated(record, elims);
                }
                let args = args.iter().map(|arg| Elim::Apply(arg.info, arg.value.clone()));
                self.named(*id, &args.chain(elims.iter().cloned()).collect::<Vec<_>>())
            }
            Node::Var(_) => {
                let head = self.term(head);
                if head.text.contains(' ') {
                    self.eliminated(head, elims)
                } else {
                    self.operator(&head.text, None, elims)
                }
            }
            _ => {
                let head = self.term(head);
                self.eliminated(head, elims)
            }
        }
    }

    /// How many arguments at the front only pass the context on, so that the user does not write them.
    fn implied_arguments(&self, def: &Def, elims: &[Elim<Term>]) -> usize {
        if self.printer.shows_hidden {
            return 0;
        }
        let is_local = def.as_function().is_some_and(|function| matches!(function.origin, Origin::Where { .. }));
        let mut ty = &def.ty;
        let is_implied = |(position, elim): &(usize, &Elim<Term>)| {
            let (Some(Node::Var(index)), Node::Pi(binder, _, rest)) = (elim.argument().map(Term::node), ty.node())
            else {
                return false;
            };
            ty = rest;
            let is_in_place = self.env.len() == position + index.0 as usize + 1;
            is_local || (is_in_place && self.printer.declared.get(*position) == Some(&binder.name))
        };
        elims.iter().take(def.context_size as usize).enumerate().take_while(is_implied).count()
    }

    pub(super) fn named(&mut self, id: DefId, elims: &[Elim<Term>]) -> Shown {
        let signature = self.printer.signature;
        if self.printer.qualifies {
            let name = qualified_name(signature, id);
            self.charge(&name);
            return self.eliminated(Shown::atom(name), elims);
        }
        let name = self.printer.naming.map_or_else(|| name(signature, id), |naming| naming(id));
        self.charge(&name);
        if self.printer.naming.is_some() && name != super::name(signature, id) {
            // Under another name, an operator may have another fixity.
            return self.eliminated(Shown::atom(name), elims);
        }
        self.operator(&name, signature.fixity(id), elims)
    }

    /// Fills the holes of `name` if its first visible eliminations are enough explicit arguments.
    fn operator(&mut self, name: &str, fixity: Option<Fixity>, elims: &[Elim<Term>]) -> Shown {
        let mut operands = Vec::new();
        let mut rest = elims;
        while operands.len() < holes(name) {
            match rest.split_first() {
                Some((Elim::Apply(info, operand), later)) if info.is_explicit() || !self.printer.shows_hidden => {
                    operands.extend(info.is_explicit().then_some(operand));
                    rest = later;
                }
                _ => return self.eliminated(Shown::atom(name), elims),
            }
        }
        let operands = operands.into_iter().map(|operand| self.term(operand)).collect();
        self.eliminated(apply(name, fixity, operands), rest)
    }

    pub(super) fn eliminated(&mut self, mut shown: Shown, elims: &[Elim<Term>]) -> Shown {
        let signature = self.printer.signature;
        for elim in elims {
            let is_last = self.is_spent();
            shown = match elim {
                Elim::Apply(info, _) if !info.is_explicit() && !self.printer.shows_hidden => continue,
                _ if is_last => return shown.applied_to(Shown::atom("…")),
                Elim::Apply(info, argument) => shown.applied_to(self.term(argument).passed(info.hiding, None)),
                Elim::Project(field) if signature.is_builtin(field.def, Builtin::Flat) => {
                    self.charge("♭");
                    Shown::atom(name(signature, field.def)).applied_to(shown)
                }
                Elim::Project(field) => {
                    let field = name(signature, field.def);
                    self.charge(&field);
                    shown.projected(&field)
                }
            };
        }
        shown
    }

    /// `record { … }`, for a constructor that has no name.
    fn record_expression(&mut self, constructor: DefId, args: &[Arg<Term>]) -> Option<Shown> {
        let signature = self.printer.signature;
        let record = signature.def(signature.def(constructor)?.as_constructor()?.owner)?.as_record()?;
        if record.constructor_is_named {
            return None;
        }
        let mut fields = Vec::new();
        for ((binder, _), arg) in record.fields.iter().zip(args) {
            if self.is_spent() {
                fields.push("…".to_owned());
                break;
            }
            if arg.info.is_explicit() || self.printer.shows_hidden {
                self.charge(&binder.name);
                fields.push(format!("{} = {}", binder.name, self.term(&arg.value).text));
            }
        }
        let text = if fields.is_empty() { "record {}".into() } else { format!("record {{ {} }}", fields.join(" ; ")) };
        Some(Shown { text, form: super::Form::Application })
    }
}
