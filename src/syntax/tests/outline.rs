//! Prints a tree on one line for each declaration: `‹…›` groups an expression, and `[… ; …]` is a block.

use crate::base::{Hiding, Literal, Relevance};
use crate::syntax::tree::*;

fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

/// Each with a space before it.
fn each<'a, T: 'a>(items: impl IntoIterator<Item = &'a T>, show: impl Fn(&T) -> String) -> String {
    items.into_iter().map(|item| format!(" {}", show(item))).collect()
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    format!("[{}]", join(items, " ; ", show))
}

fn ident(ident: &Ident) -> String {
    ident.name.to_string()
}

fn marked(relevance: Relevance, hiding: Hiding, label: &Option<Ident>, text: String) -> String {
    let dots = ["", "..", "."][relevance as usize];
    let (open, close) = [("", ""), ("{", "}"), ("⦃", "⦄")][hiding as usize];
    let label = label.as_ref().map_or(String::new(), |label| format!("{} = ", label.name));
    format!("{dots}{open}{label}{text}{close}")
}

fn attributes(attributes: &[Attribute]) -> String {
    attributes.iter().map(|attribute| format!("@{:?} ", attribute.kind)).collect()
}

pub(super) fn expr(it: &Expr) -> String {
    let assignment = |it: &Assignment| format!("{} = {}", it.field.name, expr(&it.value));
    match &it.kind {
        ExprKind::Name(name) => join(&name.parts().collect::<Vec<_>>(), "·", |part| part.to_string()),
        ExprKind::Literal(Literal::Nat(n)) => format!("#{n}"),
        ExprKind::Literal(Literal::Float(bits)) => format!("#{:?}", f64::from_bits(*bits)),
        ExprKind::Literal(literal) => format!("{literal:?}"),
        ExprKind::Negative(n) => format!("#-{n}"),
        ExprKind::App(items) => format!("‹{}›", join(items, " ", expr)),
        ExprKind::Paren(inner) => format!("({})", expr(inner)),
        ExprKind::Braced(hiding, label, inner) => marked(Relevance::Relevant, *hiding, label, expr(inner)),
        ExprKind::Dotted(relevance, inner) => marked(*relevance, Hiding::Explicit, &None, expr(inner)),
        ExprKind::As(name, pattern) => format!("{}@{}", name.name, expr(pattern)),
        ExprKind::Bars(parts) => format!("‹{}›", join(parts, " | ", expr)),
        ExprKind::Equation(left, right) => format!("({} = {})", expr(left), expr(right)),
        ExprKind::Lam(binders, body) => format!("‹λ{} → {}›", each(binders, binding), expr(body)),
        ExprKind::Pi(binders, body) => format!("‹Π{} → {}›", each(binders, binding), expr(body)),
        ExprKind::PatternLam(marks, clauses) => format!("λ{}{}", attributes(marks), list(clauses, lam_clause)),
        ExprKind::Arrow(marks, from, to) => format!("‹{}{} → {}›", attributes(marks), expr(from), expr(to)),
        ExprKind::Let(decls, body) => format!("‹let {} in {}›", list(decls, decl), expr(body)),
        ExprKind::Do(statements) => format!("do {}", list(statements, statement)),
        ExprKind::Idiom(alternatives) => format!("Idiom{}", list(alternatives, expr)),
        ExprKind::RecordUpdate(old, fields) => format!("record {} {}", expr(old), list(fields, assignment)),
        ExprKind::Record(items) => {
            let item = |item: &RecordItem| match item {
                RecordItem::Field(field) => assignment(field),
                RecordItem::Module { name, arguments, directive: it } => {
                    format!("{name}{}{}", each(arguments, expr), directive(it))
                }
            };
            format!("record {}", list(items, item))
        }
        ExprKind::Underscore => "_".to_owned(),
        leaf => format!("{leaf:?}"),
    }
}

fn typed(ty: &Option<Expr>) -> String {
    each(ty, |ty| format!(": {}", expr(ty)))
}

fn binding(it: &Binding) -> String {
    let binder = |it: &Binder| {
        let pattern = it.pattern.as_ref().map_or(String::new(), |pattern| format!("@{}", expr(pattern)));
        marked(it.relevance, it.hiding, &it.label, ident(&it.name) + &pattern)
    };
    match it {
        Binding::Let(_, decls) => format!("(let {})", list(decls, decl)),
        Binding::Group { attributes: marks, binders, ty, .. } => {
            format!("({}{}{})", attributes(marks), join(binders, " ", binder), typed(ty))
        }
    }
}

fn lam_clause(it: &LamClause) -> String {
    let mark = if it.is_catch_all { "CATCHALL " } else { "" };
    format!("{mark}{}{}", join(&it.patterns, " ", expr), each(&it.rhs, |rhs| format!("→ {}", expr(rhs))))
}

fn statement(it: &Statement) -> String {
    match it {
        Statement::Run(action) => expr(action),
        Statement::Let(_, decls) => format!("let {}", list(decls, decl)),
        Statement::Bind { pattern, value, otherwise } => {
            format!("{} ← {} else {}", expr(pattern), expr(value), list(otherwise, lam_clause))
        }
    }
}

fn clause(it: &Clause) -> String {
    let scrutinee = |it: &Scrutinee| expr(&it.expr) + &each(&it.equation, |name| format!("in {}", name.name));
    let step = |step: &Step| match step {
        Step::Rewrite(equations) => format!("rewrite {}", list(equations, expr)),
        Step::Match(binds) => format!("match {}", list(binds, |(p, e)| format!("{} ← {}", expr(p), scrutinee(e)))),
        Step::Using(binds) => format!("using {}", list(binds, |(p, e)| format!("{} ← {}", expr(p), expr(e)))),
    };
    expr(&it.lhs)
        + &each(&it.with_patterns, |pattern| format!("| {}", expr(pattern)))
        + &each(&it.steps, step)
        + &each(&it.with, |it| format!("with {}", scrutinee(it)))
        + &each(&it.rhs, |rhs| format!("= {}", expr(rhs)))
        + &each(&it.where_block, |block| format!("where{} {}", each(&block.name, ident), list(&block.decls, decl)))
}

fn flag(is_set: bool, word: &str) -> &str {
    if is_set { word } else { "" }
}

fn signature(it: &Signature) -> String {
    let solver = it.solver.as_ref().map_or(String::new(), |solver| match &solver.kind {
        SolverKind::Iterator(start) => format!("Iterator {}, ", expr(start)),
        SolverKind::Constructor(default) => format!("Constructor{}, ", each(default, expr)),
        SolverKind::Gaussian(default) => format!("Gaussian{}, ", each(default, expr)),
        SolverKind::Custom { unknown, solve } => format!("Custom {} {}, ", expr(unknown), expr(solve)),
        SolverKind::Trace { ignoring } => format!("Trace {}, ", list(ignoring, ident)),
        SolverKind::Search { pruning, ignoring } => format!("Search {pruning:?} {}, ", list(ignoring, ident)),
    });
    let marks = [flag(it.is_instance, "instance "), flag(it.may_overlap, "overlap "), &attributes(&it.attributes)];
    let name = marked(it.relevance, it.hiding, &None, ident(&it.name));
    format!("{solver}{}{name} : {}", marks.concat(), expr(&it.ty))
}

fn directive(it: &ImportDirective) -> String {
    let name = |it: &ImportedName| format!("{}{}", flag(it.namespace == Namespace::Module, "module "), it.name.name);
    let renaming = |it: &Renaming| format!("renaming {} to{} {}", name(&it.from), each(&it.fixity, fixity), it.to.name);
    each(&it.public, |_| "public".to_owned())
        + &each(&it.using, |names| format!("using {}", list(names, name)))
        + &each(&it.hiding, |it| format!("hiding {}", name(it)))
        + &each(&it.renaming, renaming)
}

fn fixity(it: &Fixity) -> String {
    format!("{:?} {}", it.associativity, it.level)
}

fn arguments(it: &ModuleArguments) -> String {
    if let ModuleArguments::Given(arguments) = it { each(arguments, expr) } else { " Instance".to_owned() }
}

fn record_body(it: &RecordBody) -> String {
    let directive = |(directive, _): &(RecordDirective, _)| match directive {
        RecordDirective::Constructor { name, is_instance } => {
            format!("{}{}", flag(*is_instance, "instance "), name.name)
        }
        other => format!("{other:?}"),
    };
    format!("{} {}", list(&it.directives, directive), list(&it.decls, decl))
}

fn pragma(it: &Pragma) -> String {
    match it {
        Pragma::Options(words) => format!("Options{}", each(words, ident)),
        Pragma::Builtin { role, name } => format!("Builtin {} {name}", role.name),
        Pragma::Rewrite => "Rewrite".into(),
        Pragma::Compile { name } => format!("Compile {name}"),
        Pragma::Foreign => "Foreign".into(),
        Pragma::About(property, name) => format!("{property:?} {name}"),
        Pragma::Polarity(name, polarities) => format!("Polarity {} {polarities:?}", name.name),
        Pragma::Display { lhs, rhs, .. } => format!("Display {} = {}", expr(lhs), expr(rhs)),
        Pragma::WarningOnUsage(name, text) => format!("WarningOnUsage {name} {text:?}"),
        other => format!("{other:?}"),
    }
}

fn decl(it: &Decl) -> String {
    let head = |marks, name: String, params| attributes(marks) + &name + &each::<Binding>(params, binding);
    match &it.kind {
        DeclKind::Signature(it) => signature(it),
        DeclKind::Clause(it) => clause(it),
        DeclKind::Finally(it) => {
            format!("Finally {}{}", clause(&it.clause), each(&it.after, |it| format!("After {}", expr(it))))
        }
        DeclKind::Data(it) => {
            let body = each(&it.constructors, |decls| list(decls, decl));
            format!("data {}{}{body}", head(&it.attributes, ident(&it.name), &it.params), typed(&it.ty))
        }
        DeclKind::Record(it) => {
            let body = each(&it.body, record_body);
            format!("record {}{}{body}", head(&it.attributes, ident(&it.name), &it.params), typed(&it.ty))
        }
        DeclKind::Block(kind, decls) => format!("{kind:?} {}", list(decls, decl)),
        DeclKind::Signatures(kind, signatures) => format!("{kind:?} {}", list(signatures, signature)),
        DeclKind::Unfolding(names) => format!("unfolding{}", each(names, QName::to_string)),
        DeclKind::Fixity(it, names) => fixity(it) + &each(names, ident),
        DeclKind::Notation(it) => {
            let hole = |it: &NotationHole| {
                marked(Relevance::Relevant, it.hiding, &it.label, list(&it.bound, ident) + &it.name.name)
            };
            format!("syntax {}{} ={}", it.name.name, each(&it.holes, hole), each(&it.parts, ident))
        }
        DeclKind::PatternSynonym(it) => {
            let params = each(&it.params, |(hiding, name)| marked(Relevance::Relevant, *hiding, &None, ident(name)));
            format!("pattern {}{params} = {}", it.name.name, expr(&it.pattern))
        }
        DeclKind::Module(it) => {
            format!("module {} {}", head(&it.attributes, it.name.to_string(), &it.params), list(&it.body, decl))
        }
        DeclKind::ModuleMacro(it) => {
            let (open, head) = (flag(it.opens, "open "), head(&it.attributes, ident(&it.name), &it.params));
            format!("{open}module {head} = {}{}{}", it.target, arguments(&it.arguments), directive(&it.directive))
        }
        DeclKind::Open(it) => format!("open {}{}{}", it.target, arguments(&it.arguments), directive(&it.directive)),
        DeclKind::Import(it) => {
            let (open, alias) = (flag(it.opens, "open "), each(&it.alias, |alias| format!("As {}", alias.name)));
            format!("{open}import {}{}{alias}{}", it.target, each(&it.arguments, expr), directive(&it.directive))
        }
        DeclKind::Pragma(it) => pragma(it),
        DeclKind::Unquote(names) => format!("Unquote{}", each(names, ident)),
        DeclKind::Error => "Error".to_owned(),
    }
}

pub(super) fn file(it: &File) -> String {
    let header = format!("module {}{}", it.module.name, each(&it.module.params, binding));
    let lines = (!it.options.is_empty()).then(|| format!("options{}", each(&it.options.concat(), ident))).into_iter();
    let lines = lines.chain(it.preamble.iter().map(decl)).chain((header != "module _").then_some(header));
    lines.chain(it.module.body.iter().map(decl)).map(|line| line + "\n").collect()
}
