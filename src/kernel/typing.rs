//! The typing of terms. A λ and a constructor are checked against a type, `t ⇐ T`; all else is inferred, `t ⇒ T`.
//!
//! An irrelevant variable may be used only inside an irrelevant argument that begins after its binder. So may an
//! irrelevant definition, and an irrelevant field of a record that is made of such earlier variables.

use super::*;

/// What is known of a variable besides its value.
#[derive(Clone)]
pub(super) struct Binding<'a> {
    pub ty: Val<'a>,
    pub relevance: Relevance,
    pub nesting: Nesting,
}

/// The value, type and relevance of a variable that is being bound.
type Bound<'a> = (Val<'a>, Val<'a>, Relevance);

pub(super) struct Typing<'e, 'a> {
    ev: &'e Evaluator<'a>,
    env: Env<'a>,
    /// Outermost first.
    bindings: Vec<Binding<'a>>,
    nesting: Nesting,
}

impl<'e, 'a> Typing<'e, 'a> {
    pub fn new(ev: &'e Evaluator<'a>, context: Vec<(Val<'a>, Binding<'a>)>, nesting: Nesting) -> Typing<'e, 'a> {
        let (values, bindings): (Vec<_>, _) = context.into_iter().unzip();
        Typing { ev, env: Env::Frame(values.into()), bindings, nesting }
    }

    pub fn check(&mut self, term: &'a Term, ty: &Val<'a>) -> Checked<()> {
        let ev = self.ev;
        ev.budget.deeper(|| match term {
            // Γ, x : A ⊢ t ⇐ B   gives   Γ ⊢ λ t ⇐ (x : A) → B
            Term::Lam(body) => {
                let Some(function) = ev.as_pi(ty)? else { return self.bad_introduction(ty) };
                let (domain, relevance) = (function.domain(), function.relevance());
                let x = ev.variable(domain.clone(), self.nesting);
                self.under((x.clone(), domain, relevance), |this| this.check(body, &function.codomain(x)))
            }
            Term::Let(it) => self.under_let(it, |this| this.check(&it.body, ty)),
            Term::Con(tag, arguments) => self.check_constructor(*tag, arguments, ty),
            // t ⇒ A and A ≡ B   give   t ⇐ B
            _ => {
                let found = self.infer(term)?;
                self.expect(&found, ty)
            }
        })
    }

    fn infer(&mut self, term: &'a Term) -> Checked<Val<'a>> {
        let ev = self.ev;
        let sort = |sort| Val::new(Value::Sort(sort));
        ev.budget.deeper(|| match term {
            // (x : A) ∈ Γ   gives   Γ ⊢ x ⇒ A
            Term::Var(index) => {
                let binding = self.bindings.iter().rev().nth(index.0 as usize).ok_or(Reason::Unbound)?;
                let is_usable = binding.relevance == Relevance::Relevant || binding.nesting < self.nesting;
                require(is_usable, Reason::Irrelevant)?;
                Ok(binding.ty.clone())
            }
            Term::Def(id, _) => self.infer_name(*id),
            Term::App(app) => {
                let ty = self.infer(&app.head)?;
                self.infer_eliminations(&app.head, ty, &app.elims)
            }
            Term::Let(it) => self.under_let(it, |this| this.infer(&it.body)),
            // A ⇒ s and x : A ⊢ B ⇒ s′   give   (x : A) → B ⇒ s ⊔ s′, which is Setω or above if s′ mentions x
            Term::Pi(pi) => {
                let (lower, domain) = (self.sort_of(&pi.domain)?, self.env.delay(&pi.domain));
                let x = ev.variable(domain.clone(), self.nesting);
                // With this option a type may use the irrelevant variables that it binds.
                let relevance =
                    if ev.env.rules().experimental_irrelevance { Relevance::Relevant } else { pi.relevance };
                let upper = self.under((x.clone(), domain, relevance), |this| this.sort_of(&pi.codomain))?;
                Ok(sort(ev.pi_sort(&x, lower, upper)?))
            }
            // a ⇐ Level   gives   Set a ⇒ Set (a + 1)
            Term::Set(level) => {
                if !matches!(&**level, Term::Level(max) if max.atoms.is_empty()) {
                    self.check(level, &self.builtin_type(Builtin::Level)?)?;
                }
                Ok(sort(ev.sort_above(&Sort::Set(self.env.delay(level)))?))
            }
            Term::Omega(rank) => Ok(sort(ev.sort_above(&Sort::Omega(*rank))?)),
            Term::Level(max) => {
                let level = self.builtin_type(Builtin::Level)?;
                max.atoms.iter().try_for_each(|(atom, _)| self.check(atom, &level))?;
                Ok(level)
            }
            Term::Lit(literal) => self.builtin_type(Literal::type_role(literal)),
            Term::Lam(_) | Term::Con(..) | Term::Hole => refuse(Reason::NotInferable),
        })
    }

    /// Checks that a term is a type.
    pub fn sort_of(&mut self, term: &'a Term) -> Checked<Sort<'a>> {
        let ty = self.infer(term)?;
        self.ev.as_sort(&ty)?.ok_or_else(|| Reason::NotAType.into())
    }

    /// `f : A` is declared   gives   `f ⇒ A`
    fn infer_name(&self, id: DefId) -> Checked<Val<'a>> {
        let declaration = self.ev.env.declaration(id).ok_or(Reason::Unbound)?;
        require(declaration.as_constructor().is_none(), Reason::Unbound)?;
        let is_projection = matches!(declaration.kind, Kind::IrrelevantProjection);
        require(!is_projection || self.ev.env.rules().irrelevant_projections, Reason::Irrelevant)?;
        require(declaration.relevance == Relevance::Relevant || self.nesting > Nesting(0), Reason::Irrelevant)?;
        Ok(Env::Empty.delay(&declaration.ty))
    }

    fn infer_eliminations(&mut self, head: &'a Term, mut ty: Val<'a>, elims: &'a [Elim<Term>]) -> Checked<Val<'a>> {
        let ev = self.ev;
        let last_projection = elims.iter().rposition(|elim| elim.field().is_some());
        let mut subject = last_projection.map(|_| (self.env.delay(head), Vec::new()));
        for elim in elims {
            ty = match (elim, &mut subject) {
                // t ⇒ (x : A) → B and u ⇐ A   give   t u ⇒ B[u]
                (Elim::Apply(argument), _) => {
                    let value = self.env.delay(argument);
                    subject.iter_mut().for_each(|(_, spine)| spine.push(Elim::Apply(value.clone())));
                    self.apply(&ty, argument, value)?
                }
                // t ⇒ R ps   gives   t .i ⇒ the type of the ith argument of R's constructor, with t .j for the earlier
                (Elim::Project(field), Some((head, spine))) => {
                    *head = head.eliminate(spine.drain(..));
                    spine.push(Elim::Project(*field));
                    let (relevance, ty) = ev.field_type(&ty, head, *field)?.ok_or(Reason::BadElimination)?;
                    require(relevance == Relevance::Relevant || self.may_open(head)?, Reason::Irrelevant)?;
                    ty
                }
                (Elim::Project(_), None) => return refuse(Reason::BadElimination),
            };
        }
        Ok(ty)
    }

    fn apply(&mut self, ty: &Val<'a>, argument: &'a Term, value: Val<'a>) -> Checked<Val<'a>> {
        let function = self.ev.as_pi(ty)?.ok_or(Reason::BadElimination)?;
        self.check_argument(function.relevance(), argument, &function.domain())?;
        Ok(function.codomain(value))
    }

    fn check_argument(&mut self, relevance: Relevance, term: &'a Term, ty: &Val<'a>) -> Checked<()> {
        let outer = self.nesting;
        self.nesting.0 += u32::from(relevance == Relevance::Irrelevant);
        self.check(term, ty).map(|()| self.nesting = outer)
    }

    /// Whether an irrelevant field of this record may be taken here.
    fn may_open(&self, record: &Val<'a>) -> Checked<bool> {
        let is_inside = || self.ev.mentions(Unfolding::Never, record, &mut |it| it.nesting >= self.nesting);
        Ok(self.nesting > Nesting(0) && (self.ev.env.rules().irrelevant_projections || !is_inside()?))
    }

    /// `c : parameters → Δ → D parameters js`, `us ⇐ Δ[ps]` and `js[ps, us] ≡ is`   give   `c us ⇐ D ps is`
    ///
    /// A constructor that lacks arguments is checked as its η-expansion.
    fn check_constructor(&mut self, tag: Tag, arguments: &'a [Term], expected: &Val<'a>) -> Checked<()> {
        let ev = self.ev;
        let (missing, target) = ev.telescope(expected)?;
        let owner = ev.as_applied(&target)?;
        let Some(mut ty) = owner.map_or(Ok(None), |owner| ev.constructor_type(&owner, tag))? else {
            return self.bad_introduction(expected);
        };
        for argument in arguments {
            ty = self.apply(&ty, argument, self.env.delay(argument))?;
        }
        for (relevance, x) in missing {
            let (Some(function), Some(variable)) = (ev.as_pi(&ty)?, x.as_variable()) else {
                return self.bad_introduction(expected);
            };
            require(function.relevance() == relevance, Reason::Irrelevant)?;
            self.expect(&variable.ty, &function.domain())?;
            ty = function.codomain(x);
        }
        self.expect(&ty, &target)
    }

    /// `A ⇒ s`, `u ⇐ A` and `x : A = u ⊢ t : B`   give   `let x : A = u in t : B`
    fn under_let<T>(&mut self, it: &'a Let, work: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.sort_of(&it.ty)?;
        let ty = self.env.delay(&it.ty);
        self.check_argument(it.relevance, &it.value, &ty)?;
        self.under((self.env.delay(&it.value), ty, it.relevance), work)
    }

    fn under<T>(&mut self, bound: Bound<'a>, work: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let (value, ty, relevance) = bound;
        let inner = self.env.clone().with(value);
        let outer = std::mem::replace(&mut self.env, inner);
        self.bindings.push(Binding { ty, relevance, nesting: self.nesting });
        let result = work(self)?;
        self.bindings.pop();
        self.env = outer;
        Ok(result)
    }

    fn builtin_type(&self, role: Builtin) -> Checked<Val<'a>> {
        self.ev.env.builtin(role).map_or_else(|| refuse(Reason::Unbound), |id| Ok(Val::def(id)))
    }

    fn expect(&self, found: &Val<'a>, expected: &Val<'a>) -> Checked<()> {
        self.ev.begin_run();
        if self.ev.equal(None, found, expected)? {
            return Ok(());
        }
        let scope = &mut Scope::default();
        let found = self.ev.read_back(Unfolding::Never, scope, found)?;
        refuse(Reason::Mismatch(found, self.ev.read_back(Unfolding::Never, scope, expected)?))
    }

    fn bad_introduction(&self, ty: &Val<'a>) -> Checked<()> {
        refuse(Reason::BadIntroduction(self.ev.read_back(Unfolding::Never, &mut Scope::default(), ty)?))
    }
}
