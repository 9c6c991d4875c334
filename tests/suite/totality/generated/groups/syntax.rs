//! Simply typed programs over the types of `Types.agda`. Variables are de Bruijn levels.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Nat,
    Pair,
    Nest,
    Box,
    Few,
    List,
    Tree,
    Twins,
    Rose,
    Forest,
    Ord,
    /// `Bool → Ord`
    Branches,
    /// A vector, which is always passed after its length.
    Vector,
    Pack,
    Colist,
    /// `∞ Colist`
    Later,
    Stream,
}

/// A constructor's name, and the types of its arguments.
pub type Constructor = (&'static str, &'static [Type]);

impl Type {
    /// The first of each type leads to a finite value.
    pub fn constructors(self) -> &'static [Constructor] {
        use Type::*;
        match self {
            Bool => &[("false", &[]), ("true", &[])],
            Nat => &[("zero", &[]), ("suc", &[Nat])],
            Pair => &[("pair", &[Nat, Nat])],
            Nest => &[("nest", &[Pair, Nat])],
            Box => &[("box", &[Nat, Nat])],
            Few => &[("one", &[Nat]), ("two", &[Nat, Nat])],
            List => &[("[]", &[]), ("_∷_", &[Nat, List])],
            Tree => &[("leaf", &[]), ("node", &[Tree, Tree])],
            Twins => &[("twins", &[Tree, Tree])],
            Rose => &[("rose", &[Nat, Forest])],
            Forest => &[("[]", &[]), ("_∷_", &[Rose, Forest])],
            Ord => &[("nought", &[]), ("next", &[Ord]), ("limit", &[Branches])],
            Vector => &[("vnil", &[]), ("vcons", &[Nat, Vector])],
            Pack => &[("pack", &[Vector])],
            Colist => &[("stop", &[]), ("more", &[Nat, Later])],
            Branches | Later | Stream => &[],
        }
    }

    /// The projections of an inductive record. Any other type has none.
    pub fn fields(self) -> &'static [&'static str] {
        match self {
            Type::Pair => &["Pair.fst", "Pair.snd"],
            Type::Nest => &["Nest.inner", "Nest.outer"],
            Type::Box => &["Box.top", "Box.bottom"],
            Type::Twins => &["Twins.left", "Twins.right"],
            Type::Rose => &["Rose.label", "Rose.children"],
            _ => &[],
        }
    }

    pub fn is_record(self) -> bool {
        !self.fields().is_empty()
    }
}

#[derive(Clone)]
pub enum Pattern {
    Var(Type, usize),
    Con { ty: Type, constructor: usize, parts: Vec<Pattern>, length: Length },
}

/// How a pattern for a vector treats the length before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Dotted,
    Matched,
}

impl Pattern {
    pub fn is_irrefutable(&self) -> bool {
        match self {
            Pattern::Var(..) => true,
            Pattern::Con { ty, parts, .. } => ty.constructors().len() == 1 && parts.iter().all(Pattern::is_irrefutable),
        }
    }

    /// The term that builds it again, with a term for each of its variables.
    pub fn rebuilt(&self, variable: &mut impl FnMut(Type, usize) -> Term) -> Term {
        match self {
            Pattern::Var(ty, level) => variable(*ty, *level),
            Pattern::Con { ty, constructor, parts, .. } => {
                Term::Con(*ty, *constructor, parts.iter().map(|part| part.rebuilt(variable)).collect())
            }
        }
    }
}

#[derive(Clone)]
pub enum Term {
    Var(Type, usize),
    /// The length of the vector at this level.
    Length(usize),
    Con(Type, usize, Vec<Term>),
    Field(Type, usize, Box<Term>),
    /// Of the type `Branches`. It binds this level.
    Lambda(usize, Box<Term>),
    Apply(Box<[Term; 2]>),
    Call(usize, Vec<Term>),
    /// An `abstract` identity function.
    Hide(Type, Box<Term>),
    Match(Box<Match>),
    /// `♯`, or a stream that is passed as an argument.
    Delay(Type, Box<Term>),
    /// `♭` of the variable at this level, or the stream that it stands for.
    Force(Type, usize),
    Zeros,
    Head(Box<Term>),
    Tail(Box<Term>),
    /// A stream by a λ with copatterns.
    Cons(Box<[Term; 2]>),
}

#[derive(Clone)]
pub struct Match {
    pub form: Form,
    pub scrutinee: Term,
    pub from: Type,
    pub to: Type,
    pub arms: Vec<(Pattern, Term)>,
}

/// How a match is written. Only a λ may stand inside a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Lambda,
    With,
    Where,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Copattern {
    None,
    Head,
    Tail,
}

pub struct Clause {
    pub patterns: Vec<Pattern>,
    pub copattern: Copattern,
    pub body: Term,
}

#[derive(Clone)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
}

/// Functions that may all call one another.
pub struct Group {
    pub signatures: Vec<Signature>,
    pub clauses: Vec<Vec<Clause>>,
    pub is_abstract: bool,
    /// The closed calls that are run, each with its type.
    pub trials: Vec<(Type, Term)>,
}

/// How many elements of a stream or colist are asked for.
pub const OBSERVED: usize = 5;
