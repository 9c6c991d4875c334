//! A scoped tree as compact text.

use super::Library;
use crate::base::{DefId, Hiding, Name, Relevance, SectionId};
use crate::scope::tree::*;
use crate::scope::{Checked, Imports};
use std::collections::HashMap;

struct Shower<'s> {
    checked: &'s Checked,
    library: &'s Library,
    locals: HashMap<LocalId, String>,
    applications: HashMap<SectionId, Name>,
    text: String,
    depth: usize,
}

/// The body of the top-level module.
pub(super) fn file(checked: &Checked, library: &Library) -> String {
    let mut shower = Shower {
        checked,
        library,
        locals: HashMap::new(),
        applications: HashMap::new(),
        text: String::new(),
        depth: 0,
    };
    for decl in &checked.file.decls {
        match &decl.kind {
            DeclKind::Section(top) => shower.decls(&top.body),
            _ => shower.decl(decl),
        }
    }
    shower.text
}

fn bracketed(hiding: Hiding, label: Option<&Name>, inner: String) -> String {
    let inner = label.map_or(inner.clone(), |label| format!("{label} = {inner}"));
    match hiding {
        Hiding::Explicit => inner,
        Hiding::Implicit => format!("{{{inner}}}"),
        Hiding::Instance => format!("{{{{{inner}}}}}"),
    }
}

fn dots(relevance: Relevance) -> &'static str {
    match relevance {
        Relevance::Relevant => "",
        Relevance::ShapeIrrelevant => "..",
        Relevance::Irrelevant => ".",
    }
}

fn flag(is_set: bool, word: &str) -> String {
    if is_set { format!("{word} ") } else { String::new() }
}

fn opacity(opacity: &OpacityModifiers) -> String {
    let opaque =
        opacity.opaque.as_ref().map(|opaque| format!("opaque{}+{} ", opaque.block.index, opaque.unfolding.len()));
    flag(opacity.is_abstract, "abstract") + &opaque.unwrap_or_default()
}

impl Shower<'_> {
    /// Each with a space before it.
    fn each<T>(&mut self, items: &[T], mut show: impl FnMut(&mut Self, &T) -> String) -> String {
        items.iter().map(|item| format!(" {}", show(self, item))).collect()
    }

    fn def(&self, def: DefId) -> String {
        let imported = self.library.by_id(def.module);
        imported.as_deref().unwrap_or(&self.checked.interface).definitions[def.index as usize].name.to_string()
    }

    fn section(&self, id: SectionId) -> String {
        self.applications.get(&id).map_or_else(|| id.index.to_string(), Name::to_string)
    }

    fn route(&self, route: &Route) -> String {
        route
            .split_last()
            .map_or_else(String::new, |(earlier, last)| format!("{}/{}", self.route(earlier), self.section(last)))
    }

    fn reference(&self, target: &Ref) -> String {
        self.def(target.def) + &self.route(&target.route)
    }

    fn overloaded(&self, mark: &str, name: &Overloaded) -> String {
        format!("{mark}{}", name.readings.iter().map(|reading| self.reference(reading)).collect::<Vec<_>>().join("|"))
    }

    /// Variables are numbered as they are met, so a test does not depend on the order of scoping.
    fn local(&mut self, local: &Local) -> String {
        let shown = format!("{}#{}", local.name, self.locals.len());
        self.locals.entry(local.id).or_insert(shown).clone()
    }

    fn passed<T>(&mut self, passed: &Passed<T>, show: fn(&mut Self, &T) -> String) -> String {
        bracketed(passed.hiding, passed.name.as_ref(), show(self, &passed.value))
    }

    fn fields<T>(&mut self, fields: &[Assignment<T>], show: fn(&mut Self, &T) -> String) -> String {
        format!("{{{} }}", self.each(fields, |this, each| format!("{}={}", each.field, show(this, &each.value))))
    }

    fn expr(&mut self, expr: &Expr) -> String {
        match &*expr.kind {
            ExprKind::Local(id) => self.locals.get(id).cloned().unwrap_or_else(|| "later".into()),
            ExprKind::Def(target) => self.reference(target),
            ExprKind::Constructor(name) => self.overloaded("'", name),
            ExprKind::Field(name) => self.overloaded(".", name),
            ExprKind::Variable(def) => format!("%{}", self.def(*def)),
            ExprKind::Literal(literal) => crate::core::show_literal(literal).to_string(),
            ExprKind::Negative(number) => format!("-{number}"),
            ExprKind::App(head, arguments) => {
                let argument = |this: &mut Self, argument: &Argument| match argument {
                    Argument::Value(passed) => this.passed(passed, Self::expr),
                    Argument::Field(field) => this.overloaded("▸", field),
                };
                format!("({}{})", self.expr(head), self.each(arguments, argument))
            }
            ExprKind::Lam(bindings, body) => format!("(λ{} → {})", self.each(bindings, Self::binding), self.expr(body)),
            ExprKind::Pi(bindings, body) => format!("(Π{} → {})", self.each(bindings, Self::binding), self.expr(body)),
            ExprKind::Let(bindings, body) => {
                format!("(let{} in {})", self.each(bindings, Self::let_binding), self.expr(body))
            }
            ExprKind::PatternLam(clauses) => {
                format!("λ{{{} }}", self.each(clauses, |this, each| this.clause_line(each) + ";"))
            }
            ExprKind::Record(record) => {
                let own = self.fields(&record.fields, Self::expr);
                format!("record{own}{}", self.each(&record.modules, |this, offered| this.fields(offered, Self::expr)))
            }
            ExprKind::RecordUpdate(record, fields) => {
                format!("record {}{}", self.expr(record), self.fields(fields, Self::expr))
            }
            ExprKind::Generalize(defs, ty) => {
                format!("(∀{} ⇒ {})", self.each(defs, |this, variable| this.def(variable.def)), self.expr(ty))
            }
            ExprKind::Underscore => "_".into(),
            other => format!("{other:?}"),
        }
    }

    fn binding(&mut self, binding: &Binding) -> String {
        match binding {
            Binding::Let(bindings) => format!("[let{}]", self.each(bindings, Self::let_binding)),
            Binding::Group { binders, ty } => {
                let binders = self.each(binders, |this, Binder { local, info, label }| {
                    dots(info.relevance).to_owned() + &bracketed(info.hiding, label.as_ref(), this.local(local))
                });
                ty.as_ref().map_or(binders[1..].into(), |ty| format!("[{} : {}]", &binders[1..], self.expr(ty)))
            }
        }
    }

    fn let_binding(&mut self, binding: &LetBinding) -> String {
        match binding {
            LetBinding::Value { local, is_instance, ty, value, .. } => {
                let ty = ty.as_ref().map_or_else(String::new, |ty| format!(" : {}", self.expr(ty)));
                format!("{}{}{ty} = {};", flag(*is_instance, "instance"), self.local(local), self.expr(value))
            }
            LetBinding::Pattern { pattern, value } => format!("{} = {};", self.pattern(pattern), self.expr(value)),
            LetBinding::Application(application) => self.application(application) + ";",
            LetBinding::Instances(instances) => {
                format!("instances{};", self.each(instances, |this, each| this.reference(each)))
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) -> String {
        match &*pattern.kind {
            PatternKind::Var(local) => self.local(local),
            PatternKind::Wildcard => "_".into(),
            PatternKind::Constructor(head, arguments) if arguments.is_empty() => self.overloaded("'", head),
            PatternKind::Constructor(head, arguments) => {
                format!(
                    "({}{})",
                    self.overloaded("'", head),
                    self.each(arguments, |this, each| this.passed(each, Self::pattern))
                )
            }
            PatternKind::Literal(literal) => crate::core::show_literal(literal).to_string(),
            PatternKind::Negative(number) => format!("-{number}"),
            PatternKind::Dot(expr) => format!("·{}", self.expr(expr)),
            PatternKind::Absurd => "()".into(),
            PatternKind::As(local, inner) => format!("{}@{}", self.local(local), self.pattern(inner)),
            PatternKind::Record(fields) => format!("record{}", self.fields(fields, Self::pattern)),
        }
    }

    fn copattern(&mut self, copattern: &Copattern) -> String {
        match copattern {
            Copattern::Apply(passed) => self.passed(passed, Self::pattern),
            Copattern::Project(field) => self.overloaded("▸", field),
            Copattern::With(pattern) => format!("| {}", self.pattern(pattern)),
        }
    }

    fn scrutinee(&mut self, scrutinee: &Scrutinee) -> String {
        let expr =
            dots(scrutinee.relevance).to_owned() + &bracketed(scrutinee.hiding, None, self.expr(&scrutinee.expr));
        scrutinee.equation.as_ref().map_or(expr.clone(), |equation| format!("{expr} in {}", self.pattern(equation)))
    }

    fn clause_line(&mut self, clause: &Clause) -> String {
        let lhs = self.each(&clause.lhs, Self::copattern);
        let steps = self.each(&clause.steps, |this, step| match step {
            Step::Rewrite(equation) => format!("rewrite {}", this.expr(equation)),
            Step::Using(pattern, value) => format!("using {} ← {}", this.pattern(pattern), this.expr(value)),
            Step::Match(matches) => {
                format!(
                    "with{}",
                    this.each(matches, |this, (pattern, value)| format!(
                        "{} ← {}",
                        this.pattern(pattern),
                        this.scrutinee(value)
                    ))
                )
            }
        });
        let rhs = match &clause.rhs {
            Rhs::Expr(rhs) => format!(" = {}", self.expr(rhs)),
            Rhs::Absent => String::new(),
            Rhs::With(scrutinees, _) => format!(" with{}", self.each(scrutinees, Self::scrutinee)),
        };
        flag(clause.is_catch_all, "catch-all") + format!("{lhs}{steps}{rhs}").trim_start()
    }

    fn line(&mut self, line: String) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
    }

    fn under(&mut self, line: String, inner: impl FnOnce(&mut Self)) {
        self.line(line);
        self.depth += 1;
        inner(self);
        self.depth -= 1;
    }

    fn clause(&mut self, prefix: &str, clause: &Clause) {
        let line = format!("{prefix} {}", self.clause_line(clause));
        self.under(line, |this| {
            if let Some(block) = &clause.where_block {
                this.under(format!("where {}", block.name.as_deref().unwrap_or("_")), |this| this.decls(&block.decls));
            }
            if let Rhs::With(_, answers) = &clause.rhs {
                answers.iter().for_each(|answer| this.clause(prefix, answer));
            }
        });
    }

    fn application(&mut self, application: &ModuleApplication) -> String {
        let target = self.section(application.target) + &self.route(&application.route);
        self.applications.extend(application.name.clone().map(|name| (application.id, name)));
        let params = self.each(&application.params, Self::binding);
        let arguments = match &application.arguments {
            ModuleArguments::Given(arguments) => self.each(arguments, |this, each| this.passed(each, Self::expr)),
            ModuleArguments::Instance => " {{...}}".into(),
        };
        format!("module {}{params} = {target}{arguments}", self.section(application.id))
    }

    fn signature(&mut self, signature: &Signature) -> String {
        let marks = opacity(&signature.opacity) + &flag(signature.is_instance, "instance") + dots(signature.relevance);
        format!("{marks}{} : {}", signature.declared.name, self.expr(&signature.ty))
    }

    fn parameters(&mut self, generalized: &[(Ref, Local)], bindings: &[Binding]) -> String {
        self.each(generalized, |this, (_, local)| format!("%{}", this.local(local)))
            + &self.each(bindings, Self::binding)
    }

    fn attributes(&mut self, attributes: &FunctionAttributes) -> String {
        let solver = attributes.solver.as_ref().map(|solver| match &solver.kind {
            SolverKind::Iterator(start) => format!(" iterator {}", self.expr(start)),
            SolverKind::Trace { ignoring } => format!(" trace{}", self.each(ignoring, |_, (name, _)| name.to_string())),
            _ => " corec".into(),
        });
        let termination =
            (attributes.termination != Termination::Checked).then(|| format!(" {:?}", attributes.termination));
        [termination, attributes.non_covering.then(|| " non-covering".into()), solver].into_iter().flatten().collect()
    }

    fn decls(&mut self, decls: &[Decl]) {
        decls.iter().for_each(|decl| self.decl(decl));
    }

    fn decl(&mut self, decl: &Decl) {
        let line = match &decl.kind {
            // A lone definition is shown without its block, and `x = e` without its signature.
            DeclKind::Block(members) if members.len() == 2 => return self.decls(members),
            DeclKind::FunctionSignature(signature, _)
                if signature.ty.span == signature.declared.span && !signature.is_instance =>
            {
                return;
            }
            DeclKind::Block(members) => return self.under("block".into(), |this| this.decls(members)),
            DeclKind::Section(section) => {
                let params = self.parameters(&section.generalized, &section.params);
                let line = format!("module {}={}{params}", section.name.as_deref().unwrap_or("_"), section.id.index);
                return self.under(line, |this| this.decls(&section.body));
            }
            DeclKind::Application(application) => self.application(application),
            DeclKind::Instances(instances) => {
                format!("instances{}", self.each(instances, |this, each| this.reference(each)))
            }
            DeclKind::Postulate(signature) => format!("postulate {}", self.signature(signature)),
            DeclKind::Primitive(signature) => format!("primitive {}", self.signature(signature)),
            DeclKind::Variable(signature, info) => {
                format!("variable {}", bracketed(info.hiding, None, self.signature(signature)))
            }
            DeclKind::FunctionSignature(signature, attributes) => {
                self.signature(signature) + &self.attributes(attributes)
            }
            DeclKind::Function(function) => {
                let name = opacity(&function.opacity) + &self.def(function.id);
                function.clauses.iter().for_each(|clause| self.clause(&name, clause));
                for Finally { clause, after, result } in &function.finally {
                    let (result, after) =
                        (self.local(result), self.each(after.as_deref().unwrap_or(&[]), Self::copattern));
                    self.clause(&format!("finally [{result} after{after}]"), clause);
                }
                return;
            }
            DeclKind::DataSignature(ty) | DeclKind::RecordSignature(ty) => {
                let params = self.each(&ty.generalized, |this, variable| format!("%{}", this.def(variable.def)))
                    + &self.each(&ty.params, Self::binding);
                format!("type {}{params} : {}", ty.declared.name, self.expr(&ty.ty))
            }
            DeclKind::Data(data) => {
                let marks = flag(data.checks.no_positivity_check, "no-positivity")
                    + &flag(data.checks.no_universe_check, "no-universe");
                let line = format!(
                    "{marks}data {}{}",
                    self.def(data.id),
                    self.parameters(&data.params.generalized, &data.params.bindings)
                );
                return self.under(line, |this| {
                    for constructor in &data.constructors {
                        let line = this.signature(constructor);
                        this.line(line);
                    }
                });
            }
            DeclKind::Record(record) => {
                let params = self.parameters(&record.params.generalized, &record.params.bindings);
                let telescope = self.each(&record.telescope, Self::binding);
                let directives =
                    format!("{:?} eta={:?} pattern={}", record.induction, record.eta, record.allows_patterns);
                let line = format!(
                    "record {}{params} {directives} {}{telescope}",
                    self.def(record.id),
                    record.constructor.name
                );
                return self.under(line, |this| this.decls(&record.body));
            }
            DeclKind::Pragma(Pragma::Builtin(role, target)) => format!("builtin {role:?} {}", self.reference(target)),
            DeclKind::Pragma(Pragma::DeclareBuiltin(role, declared)) => format!("declare {role:?} {}", declared.name),
            DeclKind::Pragma(Pragma::Polarity(def, polarities)) => {
                format!("polarity {} {polarities:?}", self.def(*def))
            }
            DeclKind::Pragma(other) => format!("{other:?}").split('(').next().unwrap_or("").into(),
        };
        self.line(line);
    }
}
