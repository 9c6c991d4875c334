//! Why a block is not admitted.

use super::*;
use crate::base::ModuleId;

#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    pub def: DefId,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Limit(Exhaustion),
    /// Its number is taken, or belongs to another module.
    Redeclared,
    /// Its type mentions this name, which is not declared before it.
    TypeMentionsLater(DefId),

    /// The type that is found and the one that is expected, with free variables numbered as they occur.
    Mismatch(Term, Term),
    Unbound,
    Irrelevant,
    NotAType,
    BadElimination,
    BadIntroduction(Term),
    NotInferable,

    MissingCase,
    BadSplit,
    /// No rule solves or refutes an equation between indices.
    UnificationStuck,

    /// A type and its constructors do not agree.
    WrongTarget,
    TooLarge,
    CoinductiveEta,
    BadBuiltin(Builtin),
    BadPrimitive,
    BadPragma,

    NotPositive(NotPositive),
    /// A cycle of calls may go on for ever.
    Loop,
    /// The calls have too many different cycles to look at.
    TooManyCycles,
    WrongCertificate,
}

/// Why a module cannot be begun or finished.
#[derive(Clone, Debug)]
pub(crate) enum ModuleError {
    /// Two different modules have this identity.
    SameIdentity(ModuleId),
    BuiltinTwice(Builtin),
    /// The module says that it is safe, but has this option, import or assumption.
    UnsafeOption(&'static str),
    UnsafeImport(ModuleId),
    Assumed(DefId, Assumption),
}

pub(crate) type Judged<T> = Result<T, Rejection>;
pub(crate) type Checked<T> = Result<T, Box<Reason>>;

impl From<Exhaustion> for Box<Reason> {
    #[cold]
    fn from(exhaustion: Exhaustion) -> Box<Reason> {
        Box::new(Reason::Limit(exhaustion))
    }
}

pub(super) fn refuse<T>(reason: Reason) -> Checked<T> {
    Err(Box::new(reason))
}

pub(super) fn require(holds: bool, otherwise: Reason) -> Checked<()> {
    if holds { Ok(()) } else { refuse(otherwise) }
}
