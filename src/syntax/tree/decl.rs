use super::{
    Attribute, Binding, Clause, Expr, Finally, Ident, Import, Module, ModuleMacro, Open, Pragma, QName, Solver,
};
use crate::base::{Hiding, Relevance, Span, stack};

#[derive(Debug)]
pub(crate) struct Decl {
    pub span: Span,
    pub kind: DeclKind,
}

impl Decl {
    pub fn into_kind(mut self) -> DeclKind {
        std::mem::replace(&mut self.kind, DeclKind::Error)
    }
}

impl Clone for Decl {
    fn clone(&self) -> Decl {
        Decl { span: self.span, kind: stack::deeper(|| self.kind.clone()) }
    }
}

impl Drop for Decl {
    fn drop(&mut self) {
        if !matches!(self.kind, DeclKind::Error) && stack::is_low() {
            let kind = std::mem::replace(&mut self.kind, DeclKind::Error);
            stack::on_new_segment(|| drop(kind));
        }
    }
}

/// The grammar lets any declaration stand in any block; scoping says which belong there.
#[derive(Clone, Debug)]
pub(crate) enum DeclKind {
    /// `f g : A` is one signature for each name, all with the same span.
    Signature(Box<Signature>),
    Clause(Box<Clause>),
    Finally(Box<Finally>),
    Data(Box<Data>),
    Record(Box<Record>),
    Block(BlockKind, Vec<Decl>),
    /// `field`, `variable` and `primitive`.
    Signatures(SignaturesKind, Vec<Signature>),
    /// `unfolding f g`.
    Unfolding(Vec<QName>),
    Fixity(Fixity, Vec<Ident>),
    Notation(Box<Notation>),
    PatternSynonym(Box<PatternSynonym>),
    Module(Box<Module>),
    ModuleMacro(Box<ModuleMacro>),
    Open(Box<Open>),
    Import(Box<Import>),
    Pragma(Box<Pragma>),
    /// `unquoteDecl` and `unquoteDef`, with the names that they define.
    Unquote(Vec<Ident>),
    /// The parser has reported an error here.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Mutual,
    InterleavedMutual,
    Abstract,
    Opaque,
    Private,
    Instance,
    Macro,
    Postulate,
    /// `data _ where`, in an `interleaved mutual` block.
    Constructors,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SignaturesKind {
    Field,
    Variable,
    Primitive,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub attributes: Vec<Attribute>,
    /// May be `_`.
    pub name: Ident,
    pub relevance: Relevance,
    /// `{x} : A` and `{{x}} : A`, only in `Signatures`.
    pub hiding: Hiding,
    /// Under `instance`, only in `Signatures`.
    pub is_instance: bool,
    /// `overlap {{x}} : A`, only in `Signatures`.
    pub may_overlap: bool,
    pub solver: Option<Box<Solver>>,
    pub ty: Expr,
}

/// `data D params : ty where constructors`. One of `ty` and `constructors` may be absent.
#[derive(Clone, Debug)]
pub(crate) struct Data {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub params: Vec<Binding>,
    pub ty: Option<Expr>,
    pub constructors: Option<Vec<Decl>>,
}

/// `record R params : ty where body`. One of `ty` and `body` may be absent.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub params: Vec<Binding>,
    pub ty: Option<Expr>,
    pub body: Option<RecordBody>,
}

#[derive(Clone, Debug)]
pub(crate) struct RecordBody {
    /// As written: scoping refuses a repeated one.
    pub directives: Vec<(RecordDirective, Span)>,
    pub decls: Vec<Decl>,
}

#[derive(Clone, Debug)]
pub(crate) enum RecordDirective {
    Constructor { name: Ident, is_instance: bool },
    Inductive,
    Coinductive,
    EtaEquality,
    NoEtaEquality,
    Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fixity {
    pub associativity: Associativity,
    pub level: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    None,
    Left,
    Right,
}

/// `syntax name holes = parts`. The parser has checked that it is well formed: each hole and each
/// named bound variable occurs once in `parts`, and no two of them are adjacent.
#[derive(Clone, Debug)]
pub(crate) struct Notation {
    pub name: Ident,
    pub holes: Vec<NotationHole>,
    pub parts: Vec<Ident>,
}

/// `x`, `{label = x}` or `(λ a b → x)`.
#[derive(Clone, Debug)]
pub(crate) struct NotationHole {
    pub hiding: Hiding,
    pub label: Option<Ident>,
    /// Each may be `_`.
    pub bound: Vec<Ident>,
    pub name: Ident,
}

/// `pattern name params = pattern`.
#[derive(Clone, Debug)]
pub(crate) struct PatternSynonym {
    pub name: Ident,
    pub params: Vec<(Hiding, Ident)>,
    pub pattern: Expr,
}
