//! Pragmas that are declarations of their own. Those that mark the next declaration are read by `group`.

use super::DeclScoper;
use crate::base::{Builtin, Dialect, Name, Span};
use crate::scope::group::Access;
use crate::scope::names::{Entries, Entry, Kind};
use crate::scope::resolve::Meaning;
use crate::scope::tree::{Decl, DeclKind, Declared, Overlap, Polarity, Pragma, Ref, Route};
use crate::scope::{ErrorKind, Feature, Ignored, PragmaFault, Reported, Scoped, Unsafe, WarningKind};
use crate::syntax::tree::{self as concrete, Ident, Property, QName};

/// The feature that a `BUILTIN` role belongs to, if it is one that is not supported.
fn feature_of_role(role: &str) -> Option<Feature> {
    const REFLECTION: &[&str] = &[
        "AGDA",
        "QNAME",
        "ARG",
        "ABS",
        "HIDING",
        "HIDDEN",
        "INSTANCE",
        "VISIBLE",
        "RELEVAN",
        "IRRELEVANT",
        "QUANTITY",
        "MODALITY",
        "ASSOC",
        "PREC",
        "FIXITY",
    ];
    const CUBICAL: &[&str] = &[
        "INTERVAL",
        "CUBEINTERVAL",
        "IZERO",
        "IONE",
        "ISONE",
        "ITISONE",
        "PARTIAL",
        "PATH",
        "SUB",
        "ID",
        "CONID",
        "REFLID",
        "EQUIV",
        "TRANSP",
    ];
    let begins_with = |stems: &[&str]| stems.iter().any(|stem| role.starts_with(stem));
    match role {
        "REWRITE" => Some(Feature::RewriteRules),
        _ if begins_with(REFLECTION) => Some(Feature::Reflection),
        _ => begins_with(CUBICAL).then_some(Feature::Cubical),
    }
}

impl DeclScoper<'_, '_> {
    pub(super) fn pragma(&mut self, span: Span, pragma: &concrete::Pragma) -> Scoped<Vec<Pragma>> {
        match pragma {
            concrete::Pragma::Builtin { role, name } => return Ok(vec![self.builtin(role, name)?]),
            concrete::Pragma::About(property, name) => return Ok(self.property(span, *property, name)),
            concrete::Pragma::Options(_) => self.problems.ignore(span, Ignored::LateOptions),
            concrete::Pragma::Impossible => {
                return self.problems.fail(span, ErrorKind::Pragma(PragmaFault::Impossible));
            }
            concrete::Pragma::Rewrite => {
                return self.problems.fail(span, ErrorKind::Unsupported(Feature::RewriteRules));
            }
            concrete::Pragma::Compile { name } => {
                self.refuse_if_safe(span, "COMPILE");
                self.targets(
                    name,
                    "PragmaCompileWrongName",
                    |entries| matches!(entries, [one] if one.kind != Kind::Synonym),
                );
            }
            concrete::Pragma::Polarity(..) => self.refuse_if_safe(span, "POLARITY"),
            concrete::Pragma::Display { lhs, rhs, mentioned } => self.display(lhs, rhs, mentioned)?,
            concrete::Pragma::WarningOnUsage(name, text) => {
                for entry in self.targets(name, "UselessPragma", |_| true) {
                    self.scope.store.warn_on_usage(entry.target, text.clone());
                }
            }
            concrete::Pragma::WarningOnImport(text) => self.scope.store.warn_on_import(text.clone()),
            concrete::Pragma::Foreign | concrete::Pragma::Marker(_) => {}
        }
        Ok(Vec::new())
    }

    fn refuse_if_safe(&mut self, span: Span, word: &'static str) {
        if self.is_safe() {
            self.problems.error(span, ErrorKind::Unsafe(Unsafe::Pragma(word)));
        }
    }

    fn wrong_target(&mut self, name: &QName) -> Reported {
        self.problems.error(name.span, ErrorKind::Pragma(PragmaFault::Target(name.to_string().into())))
    }

    /// A pragma may name the constructor of an abstract type from anywhere.
    fn resolve_in_pragma(&mut self, name: &QName) -> Scoped<Meaning> {
        let saw_abstract = std::mem::replace(&mut self.scope.sees_abstract, true);
        let meaning = self.resolver().resolve(name);
        self.scope.sees_abstract = saw_abstract;
        meaning
    }

    /// The definitions that a pragma is about. If there are none that fit, it warns, by Agda's name `warning`.
    pub(super) fn targets(&mut self, name: &QName, warning: &'static str, fit: impl Fn(&[Entry]) -> bool) -> Entries {
        let written = || name.to_string().into();
        if self.scope.is_in_scope(name) {
            match self.resolve_in_pragma(name) {
                Ok(Meaning::Entries(entries)) if fit(&entries) => return entries,
                Ok(_) => self.problems.warn(name.span, WarningKind::WrongTarget(written(), warning)),
                Err(_) => {}
            }
        } else if self.problems.lost_names().is_none() {
            self.problems.warn(name.span, WarningKind::UnknownTarget(written()));
        }
        Entries::new()
    }

    fn property(&mut self, span: Span, property: Property, name: &QName) -> Vec<Pragma> {
        use Property::*;
        match property {
            Injective => self.refuse_if_safe(span, "INJECTIVE"),
            Eta => self.refuse_if_safe(span, "ETA"),
            _ => {}
        }
        let is_overlap = matches!(property, Overlappable | Overlapping | Overlaps | Incoherent);
        let warning = match property {
            _ if is_overlap => "PragmaExpectsUnambiguousConstructorOrFunction",
            Static | Injective | NotProjectionLike => "PragmaExpectsUnambiguousProjectionOrFunction",
            InjectiveForInference | Eta => "PragmaExpectsDefinedSymbol",
            _ => "UselessPragma",
        };
        let entries = self.targets(name, warning, |entries| match entries[0].kind {
            Kind::Definition => true,
            Kind::Field => entries.len() == 1 && !matches!(property, InjectiveForInference | Eta | Determined),
            kind => {
                kind.is_constructor() && (matches!(property, Inline | NoInline) || (entries.len() == 1 && is_overlap))
            }
        });
        let pragma = |entry: &Entry| {
            let def = entry.target.def;
            match property {
                Static | NotProjectionLike => None,
                NoInline => Some(Pragma::NoInline(def)),
                Inline => Some(Pragma::Inline(def)),
                Injective => Some(Pragma::Injective(def)),
                InjectiveForInference => Some(Pragma::InjectiveForInference(def)),
                Eta => Some(Pragma::Eta(def)),
                Overlappable => Some(Pragma::Overlap(def, Overlap::Overlappable)),
                Overlapping => Some(Pragma::Overlap(def, Overlap::Overlapping)),
                Overlaps => Some(Pragma::Overlap(def, Overlap::Overlaps)),
                Incoherent => Some(Pragma::Overlap(def, Overlap::Incoherent)),
                Determined => Some(Pragma::Determined(def)),
            }
        };
        entries.iter().filter_map(pragma).collect()
    }

    fn builtin(&mut self, keyword: &Ident, name: &QName) -> Scoped<Pragma> {
        let Some(role) = Builtin::from_keyword(&keyword.name) else {
            let unknown = || ErrorKind::Pragma(PragmaFault::UnknownBuiltin(keyword.name.clone()));
            let reported = self
                .problems
                .error(keyword.span, feature_of_role(&keyword.name).map_or_else(unknown, ErrorKind::Unsupported));
            return Err(self.problems.lose_names(reported));
        };
        if role.is_about_sizes() && !self.options.sized_types {
            if self.options.safe || self.options.dialect == Dialect::Agda {
                self.problems.error(keyword.span, ErrorKind::Pragma(PragmaFault::NeedsSizedTypes));
            } else {
                self.problems.warn(keyword.span, WarningKind::NeedsSizedTypes);
            }
        }
        if role.declares_its_name() {
            return self.declare_builtin(role, name).map(|declared| Pragma::DeclareBuiltin(role, declared));
        }
        let Meaning::Entries(mut entries) = self.resolve_in_pragma(name)? else { return Err(self.wrong_target(name)) };
        let Some(entry) =
            entries.pop().filter(|entry| !matches!(entry.kind, Kind::Synonym | Kind::Variable | Kind::Sort(_)))
        else {
            return Err(self.wrong_target(name));
        };
        match role {
            Builtin::Sharp | Builtin::Flat => self.bind_musical(role, &name.name, &entry),
            Builtin::FromNat | Builtin::FromNeg | Builtin::FromString => {
                if !entries.is_empty() || entry.kind.is_constructor() {
                    return Err(self.wrong_target(name));
                }
                self.scope.literals.bind(role, &name.name, &entry);
            }
            _ => {}
        }
        Ok(Pragma::Builtin(role, entry.target))
    }

    /// `♯` becomes a constructor and `♭` a field once both are bound. Until then each is a postulate.
    fn bind_musical(&mut self, role: Builtin, name: &Name, entry: &Entry) {
        let kind = if role == Builtin::Sharp { Kind::Constructor } else { Kind::Field };
        let own = (name.clone(), Entry { kind, ..entry.clone() });
        match self.half_of_musical.take() {
            Some(other) if other.1.kind != kind => {
                for (name, entry) in [other, own] {
                    self.scope.replace(&name, &entry, entry.clone());
                }
            }
            _ => self.half_of_musical = Some(own),
        }
    }

    fn declare_builtin(&mut self, role: Builtin, name: &QName) -> Scoped<Declared> {
        use Builtin::{Prop, PropOmega, Set, SetOmega, StrictSet, StrictSetOmega};
        let Some(name) = name.unqualified() else { return Err(self.wrong_target(name)) };
        let is_sort = matches!(role, Set | SetOmega | Prop | PropOmega | StrictSet | StrictSetOmega);
        let kind = if is_sort { Kind::Sort(role) } else { Kind::Definition };
        let earlier = self.scope.exports().names.get(&name.name).next().cloned();
        let Some(earlier) = earlier else { return Ok(self.declare(&name, kind, Access::Public, false)?.0) };
        // The built-in takes the name over from a postulate that was written for it.
        self.problems.ignore(name.span, Ignored::BuiltinSignature);
        let declared = self.fresh_definition(&name);
        let target = Ref { def: declared.id, route: Route::default() };
        self.scope.replace(&name.name, &earlier, Entry { target, kind, ..earlier.clone() });
        Ok(declared)
    }

    /// The `POLARITY` of a postulate, wherever in the block it is written.
    pub(super) fn polarity(&self, postulate: &Declared) -> Option<Decl> {
        let (span, written) = self.around.declarations.polarities(&postulate.name)?;
        let polarities = written.iter().map(|polarity| match polarity {
            concrete::Polarity::Mixed => Polarity::Mixed,
            concrete::Polarity::Negative => Polarity::Negative,
            concrete::Polarity::Positive => Polarity::Positive,
            concrete::Polarity::StrictlyPositive => Polarity::StrictlyPositive,
            concrete::Polarity::Unused => Polarity::Unused,
        });
        Some(Decl { span: *span, kind: DeclKind::Pragma(Pragma::Polarity(postulate.id, polarities.collect())) })
    }
}
