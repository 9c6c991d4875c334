//! Holes, and what could not be inferred.

use super::Words;
use crate::elab::{Subject, Unsolved};
use crate::report::{Diagnostic, Kind};

impl Words<'_> {
    pub(super) fn unsolved(&self, unsolved: &Unsolved) -> Diagnostic {
        let error = |message: String| Diagnostic::error(Kind::Unsolved, "unsolved", self.span, message);
        match unsolved {
            Unsolved::Hole { ty, solution, bindings } => {
                let goal = ty.as_ref().map_or("a type".into(), |ty| format!("a value of type `{}`", self.show(ty)));
                let message = self.with_bindings(
                    Diagnostic::error(Kind::Unsolved, "hole", self.span, format!("this hole needs {goal}")),
                    bindings,
                );
                solution
                    .as_ref()
                    .map_or(message.clone(), |solution| message.help(format!("only `{}` fits", self.show(solution))))
            }
            Unsolved::Meta { subject, ty } => {
                let of_type = ty.as_ref().map_or(String::new(), |ty| format!(", of type `{}`", self.show(ty)));
                match subject {
                    Subject::Argument(name) if name != "_" => {
                        error(format!("cannot infer the argument `{name}`{of_type}"))
                            .here(format!("this needs `{name}`"))
                            .help(format!("give it, as in `{{{name} = …}}`"))
                    }
                    Subject::Argument(_) => {
                        error(format!("cannot infer a hidden argument{of_type}")).here("this needs it")
                    }
                    Subject::TypeOf(name) => error(format!("cannot infer the type of `{name}`")),
                    Subject::Type => error("cannot infer this type".into()),
                    Subject::Level => error("cannot infer the universe level of this type".into()),
                    Subject::Underscore | Subject::Hole | Subject::Expression => {
                        error(format!("cannot infer this value{of_type}"))
                    }
                }
            }
            Unsolved::Equation(left, right) => {
                error(format!("cannot tell whether `{}` equals `{}`", self.show(left), self.show(right)))
                    .note("`_` stands for what is not known")
            }
            Unsolved::Instance(ty) => error(format!("cannot choose an instance of `{}`", self.show(ty))),
            Unsolved::Emptiness(ty) => error(format!("cannot tell whether `{}` is empty", self.show(ty))),
            Unsolved::Expression => {
                error("too little is known of the types here to check this".into()).help("give a type signature")
            }
        }
    }
}
