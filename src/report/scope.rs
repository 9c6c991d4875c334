//! The messages of scoping.

use super::spelling::suggest;
use super::words::{alternatives, cut};
use super::{Diagnostic, Kind, slips};
use crate::base::Span;
use crate::scope::{
    ClauseFault, DeclarationFault, Error, ErrorKind, ExpressionFault, Feature, Ignored, LetFault, Limit, OperatorInfo,
    PatternFault, Phrase, PragmaFault, Repeatable, Sugar, SynonymFault, Unsafe, VariableFault, Warning, WarningKind,
};

const LONGEST_READING: usize = 200;
const MOST_LISTED: usize = 8;

pub(crate) fn diagnostic(Error { span, kind }: &Error) -> Diagnostic {
    let span = *span;
    let error = |code, message: String| Diagnostic::error(Kind::Scope, code, span, message);
    match kind {
        ErrorKind::UnknownName { name, similar, unopened, suppliers } => {
            let diagnostic = suggest(error("unknown-name", format!("`{name}` is not in scope")), name, similar);
            let openings = match unopened.is_empty() {
                true => suppliers.iter().map(|module| format!("`open import {module}` supplies it")).collect(),
                false => Vec::from_iter(unopened.iter().map(|module| format!("`open {module}` brings it into scope"))),
            };
            openings.into_iter().take(3).chain(slips::of_name(name)).fold(diagnostic, Diagnostic::help)
        }
        ErrorKind::UnknownModule { name, similar } => {
            let diagnostic = error("unknown-module", format!("no module `{name}` is in scope"));
            let diagnostic = suggest(diagnostic, name, similar);
            match slips::of_qualifier(name) {
                Some(repair) => diagnostic.help(repair),
                None if similar.is_empty() => diagnostic.help(format!("if it is a file, write `import {name}` first")),
                None => diagnostic,
            }
        }
        ErrorKind::AmbiguousName { name, origins } => {
            let mut diagnostic = error("ambiguous-name", format!("`{name}` is ambiguous"));
            for origin in origins.iter().take(MOST_LISTED) {
                diagnostic = diagnostic.label_in(origin.module, origin.span, "it may mean this");
            }
            if origins.windows(2).any(|pair| pair[0] == pair[1]) {
                diagnostic = diagnostic.note("each application of a module gives its members anew");
            }
            diagnostic.help("qualify it with its module, or keep one out with `hiding`")
        }
        ErrorKind::AmbiguousModule { name } => error("ambiguous-name", format!("several modules are called `{name}`")),
        ErrorKind::NameClash { name, previous } => {
            let diagnostic = error("name-clash", format!("the name `{name}` is taken"));
            let diagnostic = previous.iter().fold(diagnostic, |all, old| all.label_in(old.module, old.span, "by this"));
            diagnostic.help("choose another name, or keep the other one out with `hiding`")
        }
        ErrorKind::ModuleClash { name } => error("name-clash", format!("a module called `{name}` is in scope already")),
        ErrorKind::AbstractConstructor { name } => {
            error("abstract-constructor", format!("the constructor `{name}` is abstract, and this is not"))
        }
        ErrorKind::SugarNeeds { sugar, name } => {
            let needs = match sugar {
                Sugar::Do => "`do` needs",
                Sugar::IdiomBrackets => "idiom brackets need",
                Sugar::NegativeLiteral => "in Agda a negative literal needs",
            };
            error("unknown-name", format!("{needs} `{name}`, which is not in scope"))
        }
        ErrorKind::NoParse { phrase, operators } => no_parse(span, phrase, operators),
        ErrorKind::AmbiguousParse { phrase, readings, operators } => {
            let diagnostic = error("ambiguous-parse", format!("{} can be read in several ways", noun(phrase)));
            let shown = readings
                .iter()
                .take(MOST_LISTED)
                .map(|reading| format!("it may be `{}`", cut(reading, LONGEST_READING)));
            list_fixities(shown.fold(diagnostic, Diagnostic::note), operators)
        }
        ErrorKind::NotAConstructor { name, similar } => suggest(
            error("bad-pattern", format!("this pattern needs a constructor, and `{name}` is not one")),
            name,
            similar,
        ),
        ErrorKind::Limit(limit) => {
            let message = match limit {
                Limit::Readings => "these operators can be read in too many ways",
                Limit::Expansion => "pattern synonyms expand to too much here",
                Limit::Applications => "a name is seen through too many module applications",
                Limit::Instances => "this module holds too many instances to be applied",
                Limit::WithPatterns => "this clause stands under too many `with` expressions",
            };
            Diagnostic::error(Kind::Limit, "scope-limit", span, message)
        }
        ErrorKind::MissingDefinition { name } => {
            error("missing-definition", format!("`{name}` has a signature and no definition"))
                .help("define it in the same block, or assume it with `postulate`")
        }
        ErrorKind::MissingSignature { name: Some(name) } => {
            error("missing-signature", format!("no signature of `{name}` is waiting for a definition"))
                .help(format!("give the sort of a new type, as in `{name} : Set where`"))
        }
        ErrorKind::MissingSignature { name: None } => {
            error("missing-signature", "this clause belongs to no signature".into())
                .note("a function's signature comes first, and its clauses stand together")
        }
        ErrorKind::RepeatedVariable { name } => error("repeated-name", format!("this pattern binds `{name}` twice")),
        ErrorKind::RepeatedInDirective { name } => {
            error("repeated-name", format!("this directive lists `{name}` twice"))
        }
        ErrorKind::RepeatedDeclaration { what, name, first } => {
            error("repeated-name", format!("a second {} `{name}`", repeatable(*what))).label(*first, "the first")
        }
        ErrorKind::Variable { name, fault } => error(
            "misplaced-variable",
            match fault {
                VariableFault::OutsideSignature => format!("the variable `{name}` is generalised only in a signature"),
                VariableFault::OpenedByLet => format!("the variable `{name}` comes from a module that a `let` opens"),
            },
        ),
        ErrorKind::Expression(fault) => error("bad-expression", expression(*fault).into()),
        ErrorKind::Pattern(fault) => error("bad-pattern", pattern(*fault).into()),
        ErrorKind::Clause(fault) => error("bad-clause", clause(fault)),
        ErrorKind::Let(fault) => error("bad-let", let_binding(*fault).into()),
        ErrorKind::Declaration(fault) => error("misplaced-declaration", declaration(*fault).into()),
        ErrorKind::Synonym(fault) => error("bad-pattern-synonym", synonym(fault)),
        ErrorKind::NotARecord { name } => {
            error("unknown-name", format!("`{name}` is no record, so `{name}.constructor` names nothing"))
        }
        ErrorKind::Pragma(fault) => error("misused-pragma", pragma(fault)),
        ErrorKind::Unsafe(what) => {
            let what = match what {
                Unsafe::Postulate(name) => format!("the postulate `{name}`"),
                Unsafe::Pragma(word) => format!("the pragma `{word}`"),
                Unsafe::Corec => "`corec`".into(),
            };
            Diagnostic::error(Kind::Unsafe, "unsafe-declaration", span, format!("`--safe` does not allow {what}"))
        }
        ErrorKind::NotAgda => Diagnostic::error(Kind::Unsafe, "not-agda", span, "`--agda` does not allow `corec`"),
        ErrorKind::Unsupported(feature) => Diagnostic::unsupported(span, feature_name(*feature)),
    }
}

pub(crate) fn warning(Warning { span, kind }: &Warning) -> Diagnostic {
    let warning = |code, message: String| Diagnostic::warning(Kind::Scope, code, *span, message);
    match kind {
        WarningKind::FromLibrary(text) => {
            let (first, rest) = text.trim().split_once('\n').unwrap_or((text, ""));
            let diagnostic = warning("library-warning", first.trim().into()).known_to_agda_as("UserWarning");
            if rest.is_empty() { diagnostic } else { diagnostic.note(rest) }
        }
        WarningKind::NotExported { module, name, similar } => {
            suggest(warning("not-exported", format!("`{module}` does not export `{name}`")), name, similar)
                .known_to_agda_as("ModuleDoesntExport")
        }
        WarningKind::NotDeclaredHere { what, name } => {
            let in_agda = if *what == Repeatable::Polarity {
                "UnknownNamesInPolarityPragmas"
            } else {
                "UnknownNamesInFixityDecl"
            };
            warning("no-effect", format!("a {} `{name}`, which this block does not declare", repeatable(*what)))
                .known_to_agda_as(in_agda)
        }
        WarningKind::UnknownTarget(name) => {
            warning("no-effect", format!("`{name}` is not in scope, so this is ignored")).known_to_agda_as("NotInScope")
        }
        WarningKind::WrongTarget(name, in_agda) => {
            warning("misused-pragma", pragma(&PragmaFault::Target(name.clone())))
                .note("it is ignored")
                .known_to_agda_as(in_agda)
        }
        WarningKind::UnusedInDisplay(name) => {
            warning("misused-pragma", format!("the right side does not use `{name}`"))
                .help("write `_`, or bring a definition of that name into scope")
                .known_to_agda_as("UnusedVariablesInDisplayForm")
        }
        WarningKind::NeedsSizedTypes => {
            Diagnostic::error(Kind::Scope, "misused-pragma", *span, pragma(&PragmaFault::NeedsSizedTypes)).tolerated()
        }
        WarningKind::NoEffect(what) => {
            let (message, in_agda) = ignored(*what);
            warning("no-effect", message.into()).known_to_agda_as(in_agda)
        }
    }
}

fn noun(phrase: &Phrase) -> &'static str {
    match phrase {
        Phrase::Expression => "this application",
        Phrase::Pattern => "this pattern",
        Phrase::LeftSide(_) => "this left side",
    }
}

fn no_parse(span: Span, phrase: &Phrase, operators: &[OperatorInfo]) -> Diagnostic {
    let message = match phrase {
        Phrase::LeftSide(name) => format!("this left side cannot be read as `{name}` applied to patterns"),
        _ => format!("the operators in {} do not fit together", noun(phrase)),
    };
    let mut diagnostic = Diagnostic::error(Kind::Scope, "no-parse", span, message);
    if matches!(phrase, Phrase::LeftSide(_)) && operators.is_empty() {
        return diagnostic.help("a copattern needs its field in scope: `open` the record");
    }
    if operators.iter().all(|operator| operator.missing.is_some()) {
        for OperatorInfo { name, missing, .. } in operators.iter().take(MOST_LISTED) {
            diagnostic = missing.iter().fold(diagnostic, |all, word| all.note(format!("`{name}` needs `{word}` too")));
        }
    }
    list_fixities(diagnostic, operators)
}

fn list_fixities(diagnostic: Diagnostic, operators: &[OperatorInfo]) -> Diagnostic {
    let complete = operators.iter().filter(|operator| operator.missing.is_none()).take(MOST_LISTED);
    let lines = complete.filter_map(|operator| Some(format!("`{}` is `{}`", operator.name, operator.fixity.as_ref()?)));
    lines.fold(diagnostic, Diagnostic::note)
}

fn repeatable(what: Repeatable) -> &'static str {
    match what {
        Repeatable::Fixity => "fixity for",
        Repeatable::Syntax => "`syntax` for",
        Repeatable::Polarity => "`POLARITY` for",
        Repeatable::Signature => "signature for",
        Repeatable::Constructor => "constructor called",
        Repeatable::Field => "field called",
    }
}

fn expression(fault: ExpressionFault) -> &'static str {
    match fault {
        ExpressionFault::PatternOnly => "this may stand only in a pattern",
        ExpressionFault::BracesOutsideArgument => "braces mark an argument, and nothing is applied to this",
        ExpressionFault::DotOutsideArgument => "a dot marks a projection, and nothing stands before this",
        ExpressionFault::NotAField => "only a field can follow a dot",
        ExpressionFault::HiddenProjection => "a projection cannot stand in braces",
        ExpressionFault::LetInDotPattern => "a dot pattern cannot contain `let`",
        ExpressionFault::LambdaInDotPattern => "a dot pattern cannot contain a pattern lambda",
        ExpressionFault::DoEndsWithoutExpression => "a `do` block must end with an expression or an absurd match",
        ExpressionFault::IdiomArgument => "idiom brackets take only explicit arguments, with no section or binder",
    }
}

fn pattern(fault: PatternFault) -> &'static str {
    match fault {
        PatternFault::NotAPattern => "this is not a pattern",
        PatternFault::NotApplicable => "only a constructor can have arguments in a pattern",
        PatternFault::PunOnConstructor => "a pun cannot be a constructor or a pattern synonym",
        PatternFault::ProjectionInPattern => "a projection cannot stand within a pattern",
        PatternFault::Float => "a floating-point number cannot be matched",
    }
}

fn clause(fault: &ClauseFault) -> String {
    match fault {
        ClauseFault::FitsSeveral(names) => return format!("this clause may belong to {}", alternatives(names)),
        ClauseFault::EllipsisWithoutParent => "`...` needs an earlier clause to stand for",
        ClauseFault::WithWithoutClauses => "no clause answers this `with`",
        ClauseFault::WithAndRightSide => "a clause cannot have both `with` and a right side",
        ClauseFault::UnexpectedWithPattern => "no expression of a `with` corresponds to this pattern",
        ClauseFault::CopatternsAreOff => "`--no-copatterns` does not allow a projection on a left side",
        ClauseFault::FinallyWithoutSolver => "`finally` must follow the clauses of a `trace` or `search` definition",
    }
    .into()
}

fn let_binding(fault: LetFault) -> &'static str {
    match fault {
        LetFault::NotABinding => "only a plain definition, `open` or a module application can stand here",
        LetFault::SeveralClauses => "a definition in a `let`, or before a field, has one clause",
        LetFault::Abstract => "a definition in a `let`, or before a field, cannot be abstract",
        LetFault::Where => "a definition in a `let`, or before a field, cannot have `where`",
        LetFault::NoRightSide => "a definition in a `let`, or before a field, needs a right side",
        LetFault::Parameter => "a function in a `let`, or before a field, cannot be defined by a copattern",
        LetFault::RefutablePattern => "a `let` can match only on records",
    }
}

fn declaration(fault: DeclarationFault) -> &'static str {
    match fault {
        DeclarationFault::NotASignature => "only signatures can stand in this block",
        DeclarationFault::NotAllowedInMutual => "this cannot stand in a `mutual` block",
        DeclarationFault::InterruptsDefinition => "this block stands between a signature and its definition",
        DeclarationFault::ConflictingTermination => "a mutual block cannot be both `TERMINATING` and `NON_TERMINATING`",
        DeclarationFault::WrongKindOfDefinition => "this is not the kind of thing that its signature declares",
        DeclarationFault::UnfoldingOutsideOpaque => "`unfolding` can stand only at the head of an `opaque` block",
        DeclarationFault::ConstructorWithoutType => "this constructor must end in exactly one data type of its block",
        DeclarationFault::FieldOutsideRecord => "a field can stand only directly in a record",
        DeclarationFault::PrivateField => "a field cannot be private",
        DeclarationFault::NotAllowedBeforeField => "this cannot stand before a field",
        DeclarationFault::LetInParameters => "the parameters of a type cannot contain `let` or `open`",
        DeclarationFault::PatternInParameters => "a parameter of a type cannot be a pattern",
        DeclarationFault::RepeatsParameterType => "a definition only names the parameters that its signature declares",
        DeclarationFault::QualifiedLocalModule => "only the top-level module can have a qualified name",
        DeclarationFault::BeforeTopLevelModule => "this cannot stand before the top-level module",
        DeclarationFault::SolverWithoutClauses => "`corec` is for a function with clauses, outside `let`",
    }
}

fn synonym(fault: &SynonymFault) -> String {
    match fault {
        SynonymFault::DotOrAsPattern => "a pattern synonym cannot contain a dot pattern or `@`".into(),
        SynonymFault::UnboundVariable(name) => {
            format!("`{name}` is neither a constructor nor a parameter of the synonym")
        }
        SynonymFault::UnusedParameter(name) => format!("the pattern does not use the parameter `{name}`"),
        SynonymFault::ParameterIsConstructor(name) => {
            format!("the parameter `{name}` is the name of a constructor or synonym")
        }
        SynonymFault::InstanceParameter(name) => {
            format!("the instance parameter `{name}` must stand for an instance argument")
        }
        SynonymFault::Arguments(name) => format!("these arguments do not fit the parameters of `{name}`"),
        SynonymFault::DifferentShapes(name) => {
            format!("the synonyms called `{name}` differ in more than their constructors")
        }
    }
}

fn pragma(fault: &PragmaFault) -> String {
    match fault {
        PragmaFault::Target(name) => format!("`{name}` must name one definition, of a kind that this applies to"),
        PragmaFault::UnknownBuiltin(role) => format!("there is no built-in called `{role}`"),
        PragmaFault::NeedsSizedTypes => "a built-in for sizes needs `--sized-types`".into(),
        PragmaFault::Impossible => "`IMPOSSIBLE` asks for an internal error".into(),
    }
}

fn feature_name(feature: Feature) -> &'static str {
    match feature {
        Feature::Cubical => "cubical type theory",
        Feature::Reflection => "reflection, macros and tactics",
        Feature::RewriteRules => "rewrite rules",
        Feature::Prop => "`Prop`",
        Feature::StrictSet => "`SSet`",
        Feature::Erasure => "erasure",
        Feature::Cohesion => "cohesion",
        Feature::Polarities => "polarity annotations",
        Feature::Locks => "locks and ticks",
    }
}

/// The message, and Agda's name for the warning.
fn ignored(what: Ignored) -> (&'static str, &'static str) {
    match what {
        Ignored::EmptyBlock(in_agda) => ("this block is empty", in_agda),
        Ignored::Private => ("`private` changes nothing here", "UselessPrivate"),
        Ignored::Abstract => ("`abstract` changes only functions, data types and records", "UselessAbstract"),
        Ignored::Instance => ("`instance` changes nothing here", "UselessInstance"),
        Ignored::Public => ("`public` changes nothing here", "UselessPublic"),
        Ignored::Hiding => ("`hiding` changes nothing beside `using`", "UselessHiding"),
        Ignored::RepeatedUsing => ("`using` lists this twice", "DuplicateUsing"),
        Ignored::ModuleFixity => ("a module has no fixity", "FixityInRenamingModule"),
        Ignored::TerminationPragma => ("this pragma needs a function after it", "InvalidTerminationCheckPragma"),
        Ignored::CoveragePragma => ("this pragma needs a function after it", "InvalidCoverageCheckPragma"),
        Ignored::CatchAllPragma => ("this pragma needs a clause after it", "InvalidCatchallPragma"),
        Ignored::PositivityPragma => ("this pragma needs a type after it", "InvalidNoPositivityCheckPragma"),
        Ignored::UniversePragma => ("this pragma needs a type after it", "InvalidNoUniverseCheckPragma"),
        Ignored::NestedPragma => ("the pragma on this counts only on the outermost definition", "UselessPragma"),
        Ignored::PolarityPragma => ("`POLARITY` is only for postulates", "PolarityPragmasButNotPostulates"),
        Ignored::DisplayPragma => ("the left side of `DISPLAY` must apply a name to patterns", "InvalidDisplayForm"),
        Ignored::LateOptions => ("`OPTIONS` counts only at the head of the file", "UselessPragma"),
        Ignored::BuiltinSignature => {
            ("this pragma declares its name, and hides the earlier declaration", "BuiltinDeclaresIdentifier")
        }
        Ignored::RepeatedDirective => ("an earlier directive has settled this", "DuplicateRecordDirective"),
        Ignored::PatternDirective => {
            ("`pattern` changes nothing beside `coinductive` or `eta-equality`", "UselessPatternDeclarationForRecord")
        }
        Ignored::AsPattern => {
            ("this is a constructor or synonym, so `@` binds nothing", "AsPatternShadowsConstructorOrPatternSynonym")
        }
        Ignored::ConstructorBlock => ("`data _ where` is only for `interleaved mutual`", "InvalidConstructorBlock"),
    }
}
