//! The errors of elaboration in words.

mod mismatch;
mod unsolved;

use super::term::{Printer, name};
use super::words::{counted, listed};
use super::{Diagnostic, Kind};
use crate::base::{Builtin, Hiding, Relevance, Span};
use crate::core::{Exhaustion, Node, Signature};
use crate::elab::{Binding, Error, ErrorKind, Shown};

struct Words<'a> {
    sig: &'a Signature,
    span: Span,
}

pub(crate) fn diagnostic(error: &Error, signature: &Signature) -> Diagnostic {
    Words { sig: signature, span: error.span }.of(&error.kind)
}

impl Words<'_> {
    fn printer(&self, shown: &Shown) -> Printer<'_> {
        Printer::new(self.sig, shown.names.iter().cloned())
    }

    fn show(&self, shown: &Shown) -> String {
        self.printer(shown).show(&shown.term)
    }

    fn error(&self, code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Kind::Type, code, self.span, message)
    }

    fn of(&self, kind: &ErrorKind) -> Diagnostic {
        use ErrorKind::*;
        let (show, name) = (|shown| self.show(shown), |id: &crate::base::DefId| name(self.sig, *id));
        let coverage = |code, message: String| Diagnostic::error(Kind::Coverage, code, self.span, message);
        match kind {
            Mismatch(mismatch) => self.mismatch(mismatch),
            Unsolved(unsolved) => self.unsolved(unsolved),
            DependsOnItself => self.error("type-mismatch", "this expression would have to contain itself"),
            DependsOnHole => Diagnostic::error(
                Kind::Unsolved,
                "hole",
                self.span,
                "this cannot be checked until an earlier hole is filled",
            ),
            CannotGeneralize => Diagnostic::error(
                Kind::Unsolved,
                "unsolved",
                self.span,
                "the variables of this type cannot be put in an order",
            )
            .help("bind them yourself"),

            NotAType(ty) => {
                let message =
                    self.error("not-a-type", format!("a type is expected, but this is a value of type `{}`", show(ty)));
                let is_test = matches!(ty.term.node(), Node::Def(id, _) if self.sig.is_builtin(*id, Builtin::Bool));
                if is_test { message.help("a claim is a type, such as `a ≡ b` or `test ≡ true`") } else { message }
            }
            TypeForValue(ty) => {
                self.error("type-mismatch", format!("this is a type, but a value of type `{}` is expected", show(ty)))
            }
            FunctionForValue(ty) => self
                .error("not-a-function", format!("this λ takes an argument, but `{}` is no function type", show(ty))),
            NotAFunction { function, ty } => self
                .error("not-a-function", format!("a value of type `{}` takes no argument", show(ty)))
                .here("this argument is one too many")
                .label(*function, "given to this"),
            NoSuchArgument { name, known } => {
                let message =
                    self.error("no-such-argument", format!("there is no hidden argument `{name}` at this point"));
                if known.is_empty() {
                    message
                } else {
                    message.note(format!("the hidden arguments here are {}", listed(known)))
                }
            }
            WrongHiding { given, ty } => {
                let given = match given {
                    Hiding::Explicit => "explicit",
                    Hiding::Implicit => "implicit",
                    Hiding::Instance => "instance",
                };
                self.error("no-such-argument", format!("no {given} argument is due here"))
                    .note(format!("the type at this point is `{}`", show(ty)))
            }
            WrongRelevance(ty) => {
                self.error("irrelevant", format!("this variable is marked irrelevant, but is not so in `{}`", show(ty)))
            }
            NotAvailable => self.error("not-a-type", "this variable has no value here"),
            IrrelevantVariable(Relevance::ShapeIrrelevant) => self.error(
                "irrelevant",
                "this variable is shape-irrelevant, so only a level or an argument marked `..` may use it",
            ),
            IrrelevantVariable(_) => {
                self.error("irrelevant", "this variable is irrelevant, so only an irrelevant argument may use it")
            }
            IrrelevantDefinition(id) => self.error(
                "irrelevant",
                format!("`{}` is irrelevant, so only an irrelevant argument may use it", name(id)),
            ),
            IrrelevantProjection(id) => self
                .error("irrelevant", format!("the field `{}` is irrelevant, so it has no projection", name(id)))
                .help("match on the record"),
            IrrelevantConstructor => self.error("irrelevant", "a constructor cannot be irrelevant"),
            WrongConstructor { name: constructor, owners, ty } => self
                .error("wrong-constructor", format!("`{constructor}` is no constructor of `{}`", show(ty)))
                .note(format!("it builds {}", listed(owners.iter().map(name)))),
            AmbiguousConstructor(name) => {
                self.error("wrong-constructor", format!("`{name}` stands for several constructors of one type"))
            }
            NeedlessField(name) => Diagnostic::warning(
                Kind::Type,
                "wrong-field",
                self.span,
                format!("`{name}` is no field of this record, or is given twice, and is ignored"),
            )
            .known_to_agda_as("TooManyFields"),
            SealedConstructor(id) => {
                self.error("wrong-constructor", format!("`{}` is a constructor of an abstract type", name(id)))
            }
            WrongField { name, ty } => self.error("wrong-field", format!("`{name}` is no field of `{}`", show(ty))),
            AmbiguousField(name) => self
                .error(
                    "wrong-field",
                    format!("several records have a field `{name}`, and no type tells which is meant"),
                )
                .help("qualify the name"),
            RepeatedField(name) => self.error("wrong-field", format!("the field `{name}` is given twice")),
            NotARecord(ty) => self.error("not-a-record", format!("`{}` is no record type", show(ty))),
            UnknownRecord { candidates: 0 } => self.error("not-a-record", "no record type has these fields"),
            UnknownRecord { .. } => {
                Diagnostic::error(Kind::Unsolved, "unsolved", self.span, "several record types have these fields")
                    .help("give the type")
            }
            NoInstance(ty) => self.error("no-instance", format!("no instance of `{}` is in scope", show(ty))),
            InstanceTooDeep(ty) => self
                .error(
                    "no-instance",
                    format!("the search for an instance goes on without end, by way of `{}`", show(ty)),
                )
                .note("`--instance-search-depth` sets how deep it goes"),
            BadInstanceType(ty) => self.error(
                "no-instance",
                format!("the type of an instance must end in a name or a variable, unlike `{}`", show(ty)),
            ),

            TooManyPatterns(ty) => self.error(
                "bad-pattern",
                format!("this pattern is one too many: the type at this point is `{}`", show(ty)),
            ),
            ConstructorArity { expected, given } => {
                let takes = counted(*expected, "argument");
                let message =
                    self.error("bad-pattern", format!("this constructor takes {takes}, and is given {given}"));
                if *given == 0 {
                    message.help("put brackets around it and its arguments, as in `(suc n)`")
                } else {
                    message
                }
            }
            LevelFromData => self
                .error("not-a-type", "this function type has no sort")
                .note("under `--level-universe`, a level cannot be computed from a value of a type in `Set`"),
            NotARecordPattern => self
                .error("bad-pattern", "only a record with η or `pattern` can be taken apart here")
                .help("use `with`, or a pattern λ"),
            NotADataType(ty) => self.error("bad-pattern", format!("`{}` has no constructors to match", show(ty))),
            MatchOnUnknownType(ty) => Diagnostic::error(
                Kind::Unsolved,
                "unsolved",
                self.span,
                format!("the type of this pattern, `{}`, is not known", show(ty)),
            ),
            MatchOnCoinductive(ty) => self
                .error("match-on-coinductive", format!("`{}` is coinductive, so it cannot be matched", show(ty)))
                .help("use its projections"),
            MatchOnIrrelevant => self.error("irrelevant", "an irrelevant argument cannot be matched"),
            NoPatterns(ty) => self
                .error("bad-pattern", format!("`{}` has no η, so it cannot be matched", show(ty)))
                .help("add the `pattern` directive to the record"),
            NoCopatterns(id) => self.error(
                "bad-pattern",
                format!("`{}` has the `pattern` directive and no η, so copatterns cannot define it", name(id)),
            ),
            WrongLiteral(ty) => self.error("bad-pattern", format!("this literal is no value of `{}`", show(ty))),
            NumberTooLarge(limit) => self
                .error("bad-pattern", format!("a number in a pattern may be at most {limit}"))
                .help("compare it with `_==_`"),
            PatternDisagrees(value) => self.error(
                "bad-pattern",
                format!("the other patterns make this argument `{}`, which does not match", show(value)),
            ),
            ImpossibleConstructor { constructor, ty } => self
                .error("impossible-case", format!("`{}` cannot have the type `{}`", name(constructor), show(ty)))
                .help("remove the clause, or use the absurd pattern `()`"),
            UnificationStuck { constructor, left, right, needs_k } => {
                let message = self.error(
                    "stuck-indices",
                    format!(
                        "the case `{}` needs `{}` to equal `{}`, which is neither solved nor refuted",
                        name(constructor),
                        show(left),
                        show(right)
                    ),
                );
                if *needs_k {
                    message.note("the sides are the same, but under `--without-K` such an equation may not be dropped")
                } else {
                    message.help("make one side a variable, with `with`")
                }
            }
            NotEmpty(ty) => self
                .error("not-empty", format!("`{}` is not plainly empty", show(ty)))
                .here("an absurd pattern needs a type that no constructor can have"),
            MissingRightSide => self.error("not-empty", "a clause with no right side needs an absurd pattern"),
            MissingCases { function, cases } => {
                let lines = cases.iter().map(|case| {
                    let printer = Printer::new(self.sig, case.variables.iter().map(|(binder, _)| binder.name.clone()));
                    format!("\n  {}", printer.patterns(*function, &case.patterns))
                });
                coverage("missing-case", format!("`{}` does not cover every case", name(function)))
                    .note(format!("missing:{}", lines.collect::<String>()))
            }
            CatchAllAfterCopatterns => {
                coverage("missing-case", "this clause gives the whole record, where another gives a field".into())
            }
            CannotDecideClause => coverage("stuck-indices", "no split can tell whether this clause applies".into())
                .help("put it before the clauses that refine its arguments"),
            UnreachableClause => Diagnostic::warning(
                Kind::Coverage,
                "unreachable-clause",
                self.span,
                "the clauses before this one cover all its cases",
            )
            .note("in a pattern, a name that is no constructor in scope is a variable, and matches anything")
            .known_to_agda_as("UnreachableClauses"),
            InexactSplit => Diagnostic::warning(
                Kind::Coverage,
                "inexact-split",
                self.span,
                "this clause does not hold by definition",
            )
            .known_to_agda_as("CoverageNoExactSplit"),

            WithPatternCount => {
                self.error("with-clause", "this clause needs one pattern after `|` for each `with` expression")
            }
            WithClauseMismatch => self.error("with-clause", "this left side does not repeat that of the `with` clause"),
            WithOnParameter => self.error(
                "with-clause",
                "`with` cannot abstract over a parameter of a module, or a variable of an enclosing clause",
            ),
            NotAnEquation(ty) => {
                self.error("with-clause", format!("`rewrite` needs an equation, and this has the type `{}`", show(ty)))
            }
            IllTypedAbstraction(fault) => self
                .error("ill-typed-abstraction", "the goal is no longer a type once this is replaced by a variable")
                .note(self.fault(fault)),
            NamedWhereInRefinedContext => self.error(
                "with-clause",
                "a clause that refines the parameters of its module cannot name its `where` block",
            ),

            MustEndInSort(ty) => {
                self.error("bad-type-definition", format!("a sort such as `Set` is due here, and not `{}`", show(ty)))
            }
            SortDependsOnIndex(sort) => self
                .error("bad-type-definition", format!("the sort `{}` depends on an index", show(sort)))
                .help("make the level a parameter"),
            ParameterMismatch(Some(name)) => {
                self.error("bad-type-definition", format!("the parameter `{name}` of the signature is due here"))
            }
            ParameterMismatch(None) => self.error("bad-type-definition", "the signature has no such parameter"),
            WrongTarget { constructor, owner, target } => self.error(
                "bad-type-definition",
                format!("`{constructor}` must build `{}`, and not `{}`", name(owner), show(target)),
            ),
            TooLarge { ty, found, limit } => self
                .error(
                    "too-large",
                    format!(
                        "`{}` is in `{}`, which is too large for a type in `{}`",
                        show(ty),
                        show(found),
                        show(limit)
                    ),
                )
                .help("raise the sort of the type, or make this a parameter"),
            CoinductiveEta => self.error(
                "bad-type-definition",
                "a coinductive record cannot have η: comparing its values might never end",
            ),
            TooManyModuleArguments(count) => {
                self.error("module-arguments", format!("this module takes {}", counted(*count, "explicit argument")))
            }
            NotARecordModule => self.error("module-arguments", "`{{...}}` needs a module with a parameter"),

            NoBuiltin(role) => {
                let message = self
                    .error("builtin", format!("this needs the built-in `{}`, which nothing provides", role.keyword()));
                provider(*role)
                    .map_or(message.clone(), |module| message.help(format!("add `open import Agda.Builtin.{module}`")))
            }
            BadBuiltin(role) => self.error(
                "builtin",
                format!("this definition does not have the shape of the built-in `{}`", role.keyword()),
            ),
            BuiltinTwice { role, first } => {
                self.error("builtin", format!("the built-in `{}` is already `{}`", role.keyword(), name(first)))
            }
            BuiltinWithParameters => self.error("builtin", "a built-in cannot stand in a module with parameters"),
            UnknownPrimitive => self.error("builtin", "there is no such primitive"),
            ErasureNeedsK => Diagnostic::error(
                Kind::Unsafe,
                "builtin",
                self.span,
                "`primEraseEquality` proves K, so it is not safe under `--without-K`",
            ),
            MisplacedPragma(rule) => self.error("builtin", *rule),
            IgnoredPragma(rule, in_agda) => Diagnostic::warning(Kind::Type, "misused-pragma", self.span, *rule)
                .note("it is ignored")
                .known_to_agda_as(in_agda),
            UnappliedSharp => self.error("not-agda", "Agda takes `♯` only with its argument").help("write `λ x → ♯ x`"),
            SwitchedOff(option) => self.error("switched-off", format!("`{option}` forbids this")),

            Totality(error) => super::totality::diagnostic(error, self.sig),
            Corec(error) => super::run::corec(self.span, error, self.sig),
            Rejected(rejection) => self
                .error("recheck-failed", format!("the kernel refuses `{}`", name(&rejection.def)))
                .note(super::kernel::reason(&rejection.reason, self.sig)),
            Limit(exhaustion) => self.limit(*exhaustion),

            Internal(what) => self
                .error("internal-error", format!("the checker has lost its way, at {what}"))
                .note("this is a fault in rondeau; the file is refused to be safe"),
        }
    }

    fn with_bindings(&self, message: Diagnostic, bindings: &[Binding]) -> Diagnostic {
        let line =
            |Binding { level, ty }: &Binding| format!("\n  {} : {}", self.printer(ty).variable(*level), self.show(ty));
        if bindings.is_empty() {
            message
        } else {
            message.note(format!("where{}", bindings.iter().map(line).collect::<String>()))
        }
    }

    fn limit(&self, exhaustion: Exhaustion) -> Diagnostic {
        let error = |message: String| Diagnostic::error(Kind::Limit, "checking-limit", self.span, message);
        match exhaustion {
            Exhaustion::Steps(limit) => error(format!("checking this takes more than {limit} steps"))
                .help("if it does end, raise `--max-steps`"),
            Exhaustion::Memory(limit) => error(format!("checking this holds more than {limit} MB at once"))
                .help("if it does end, raise `--max-memory`"),
            Exhaustion::Cancelled => error("checking this was cancelled".into()),
            Exhaustion::Size => error("checking this makes a number, a level or a string that is too large".into()),
        }
    }
}

/// The module under `Agda.Builtin` that gives out a role.
fn provider(role: Builtin) -> Option<&'static str> {
    Some(match role {
        Builtin::Nat | Builtin::Zero | Builtin::Suc => "Nat",
        Builtin::Bool | Builtin::True | Builtin::False => "Bool",
        Builtin::Equality | Builtin::Refl => "Equality",
        Builtin::Int | Builtin::Pos | Builtin::NegSuc => "Int",
        Builtin::String => "String",
        Builtin::Char => "Char",
        Builtin::Float => "Float",
        _ => return None,
    })
}
