//! The parts that unification and instance search borrow, over a small signature and with no elaborator.

use super::Subject;
use super::constraint::{Constraints, Goal};
use super::context::{Ctx, Key};
use super::instance::{Classes, InstanceSearch, SearchFailure};
use super::member::Members;
use super::meta::Metas;
use super::tests::elaborate_alone;
use super::unify::{Inverses, Unifier};
use crate::base::{ArgInfo, DefId, Options, SectionId, Span};
use crate::core::{Binder, Budget, Evaluator, Signature, Val};

const SOURCE: &str = "
{-# BUILTIN TYPE Set #-}
data Bool : Set where true false : Bool
data Nat : Set where
  zero : Nat
  suc  : Nat → Nat
record Unit : Set where
not : Bool → Bool
not true  = false
not false = true
Predicate : Set
Predicate = Nat → Bool
Relation : Set
Relation = Nat → Nat → Nat
postulate
  List Show : Set → Set
  showBool : Show Bool
  showNat otherShowNat : Show Nat
  showList : {A : Set} → {{Show A}} → Show (List A)
  showAny : {A : Set} → {{Show (List A)}} → Show A
  showUnits : {{Show Unit}} → Show Bool
";

pub(super) struct Testbed {
    sig: Signature,
    pub options: Options,
    budget: Budget,
    pub ctx: Ctx,
    pub metas: Metas,
    pub constraints: Constraints,
    inverses: Inverses,
    classes: Classes,
    members: Members,
}

impl Testbed {
    pub fn new() -> Testbed {
        let (sig, options) = (elaborate_alone(SOURCE, Options::default()), Options::default());
        Testbed {
            ctx: Ctx::at_root(SectionId { module: sig.own.id, index: 0 }),
            sig,
            budget: Budget::new(&options),
            options,
            metas: Metas::default(),
            constraints: Constraints::default(),
            inverses: Inverses::default(),
            classes: Classes::default(),
            members: Members::default(),
        }
    }

    pub fn ev(&self) -> Evaluator<'_> {
        self.metas.evaluator(&self.sig, &self.budget)
    }

    pub fn unifier(&mut self) -> Unifier<'_> {
        self.search().unifier
    }

    pub fn search(&mut self) -> InstanceSearch<'_> {
        let Testbed { sig, options, budget, metas, constraints, inverses, classes, members, .. } = self;
        InstanceSearch {
            unifier: Unifier::new(sig, options, budget, metas, constraints, inverses, &[]),
            members,
            classes,
        }
    }

    pub fn id(&self, name: &str) -> DefId {
        let mut ids = (0..self.sig.own.def_count()).map(|index| DefId { module: self.sig.own.id, index });
        ids.find(|id| self.sig.def(*id).is_some_and(|def| def.name == name)).unwrap()
    }

    /// A definition or a constructor, applied to explicit arguments.
    pub fn call(&self, name: &str, arguments: &[&Val]) -> Val {
        let id = self.id(name);
        let is_constructor = self.sig.def(id).is_some_and(|def| def.as_constructor().is_some());
        self.apply(&if is_constructor { Val::con(id, []) } else { Val::def(id) }, arguments)
    }

    pub fn name(&self, name: &str) -> Val {
        self.call(name, &[])
    }

    pub fn apply(&self, function: &Val, arguments: &[&Val]) -> Val {
        let apply = |function, argument: &&Val| self.ev().apply(function, ArgInfo::EXPLICIT, Val::clone(argument));
        arguments.iter().fold(function.clone(), apply)
    }

    /// Extends the context.
    pub fn variable(&mut self, name: &'static str, info: ArgInfo, ty: Val) -> Val {
        self.ctx.bind(Key::Nameless, Binder { name: name.into(), info }, ty)
    }

    /// A meta of the named type, in the context as it is now.
    pub fn unknown(&mut self, ty: &str) -> Val {
        let (ctx, ty) = (self.ctx.clone(), self.name(ty));
        self.unifier().unknown(&ctx, Some(ty), Span::default(), Subject::Underscore).1
    }

    pub fn are_equal(&self, left: &Val, right: &Val) -> bool {
        self.ev().plainly_equal(left, right).is_ok()
    }

    pub fn open_constraints(&self) -> usize {
        self.constraints.open_from(0).count()
    }

    /// Runs the woken constraints, up to the first that fails.
    pub fn wake(&mut self) -> Result<(), SearchFailure> {
        while let Some(woken) = self.constraints.take_woken() {
            match woken.goal {
                Goal::Holds(judgement) => self.unifier().judge(&woken.ctx, judgement).map_err(SearchFailure::Clash)?,
                Goal::Instance { meta, depth } => self.search().solve(meta, depth)?,
                _ => panic!("only the elaborator makes this goal"),
            }
        }
        Ok(())
    }
}
